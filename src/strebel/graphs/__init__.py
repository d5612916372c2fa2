"""Ribbon graphs: their combinatorics, homology and enumeration."""
