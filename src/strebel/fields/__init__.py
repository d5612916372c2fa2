"""Free bosons, ghosts and the string integrand."""
