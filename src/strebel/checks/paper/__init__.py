"""The checks of the paper's section 5."""
