# The integrals over moduli space to a fraction of a per cent. docs/cluster.md gives the cost.
checks: [moduli_integrals]
illustrations: false
moduli_integrals:
  reference_points: 4194304
  samplers:
    siegel_g2: {pilot: 30000, chunks: 10, chunk_samples: 25000, tolerance: 1.0e-4}
    siegel_g3: {pilot: 40000, chunks: 10, chunk_samples: 25000, tolerance: 1.0e-4}
    string_g2: {pilot: 40000, chunks: 8, chunk_samples: 4000, tolerance: 1.0e-4}
