"""Virasoro blocks on any channel (docs/cft.md)."""
