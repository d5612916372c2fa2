# Ten million samples of each volume, for a cluster. docs/cluster.md gives the cost.
checks: [moduli_integrals]
illustrations: false
moduli_integrals:
  reference_points: 33554432
  samplers:
    siegel_g2: {pilot: 100000, chunks: 50, chunk_samples: 200000, tolerance: 1.0e-4}
    siegel_g3: {pilot: 100000, chunks: 100, chunk_samples: 100000, tolerance: 1.0e-4}
    string_g2: {pilot: 100000, chunks: 64, chunk_samples: 20000, tolerance: 1.0e-4}
