"""Each check compares two independent computations and returns the rows of its table."""
