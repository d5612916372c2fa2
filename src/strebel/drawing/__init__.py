"""Pictures of graphs and surfaces, and the style of every figure."""
