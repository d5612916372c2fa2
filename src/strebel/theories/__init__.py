"""Conformal field theories as objects: each one, their product, and their correlators."""
