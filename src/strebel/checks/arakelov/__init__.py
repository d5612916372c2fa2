"""The invariants of Arakelov geometry, against closed forms and series."""
