# The paper's 1.1 million tori, for a cluster. docs/cluster.md gives the cost.
checks: [torus_measure, torus_measure_determinant]
illustrations: false
torus_measure: {step: 1, chunk_points: 10000}
