"""From a surface to its graph and lengths."""
