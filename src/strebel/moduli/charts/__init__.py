"""Maps from the unit cube to points of moduli space, with their weights."""
