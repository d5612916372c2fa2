"""Riemann surfaces glued from metric ribbon graphs."""
