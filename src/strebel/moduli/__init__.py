"""Integrals over moduli space."""
