"""The Green function of Arakelov, and the invariants φ and δ (docs/arakelov.md)."""
