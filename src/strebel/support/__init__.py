"""Errors, limits, arrays, files and compiling, which every other package may use."""
