"""Free bosons, ghosts and the string measure."""
