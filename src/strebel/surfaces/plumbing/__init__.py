"""Surfaces plumbed from three-holed spheres (docs/plumbing.md)."""
