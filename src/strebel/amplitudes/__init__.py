"""Amplitudes: each is a measure on moduli space and a function to integrate against it."""
