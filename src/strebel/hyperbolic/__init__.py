"""The metric of curvature −1: lengths and twists, the group, geodesics and the Laplacian."""
