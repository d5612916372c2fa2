"""Integrals and amplitudes beside their known values."""
