"""CFTs that are sums or integrals of Virasoro blocks."""
