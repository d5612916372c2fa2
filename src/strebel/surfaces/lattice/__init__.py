"""The paper's method: polynomials that match on a lattice of sites (docs/method.md)."""
