"""The same solver, compiled, for many trivalent surfaces at once."""
