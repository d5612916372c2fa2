"""Theta functions, lattice sums and modular forms."""
