"""The spectral method: charges on the seams (docs/spectral.md)."""
