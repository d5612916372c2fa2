# The integrals and amplitudes to a fraction of a per cent. docs/cluster.md gives the cost.
checks: [moduli_integrals, amplitudes]
illustrations: false
moduli_integrals:
  reference_points: 4194304
  samplers:
    siegel_g2: {pilot: 30000, chunks: 2, chunk_samples: 131072, tolerance: 1.0e-4}
    siegel_g3: {pilot: 40000, chunks: 2, chunk_samples: 131072, tolerance: 1.0e-4}
    string_g2: {pilot: 60000, chunks: 6, chunk_samples: 131072, tolerance: 3.0e-3}
amplitudes:
  quartic_tolerance: 1.0e-7
  samplers:
    tachyons_n4: {pilot: 60000, chunks: 14, chunk_samples: 131072, tolerance: 3.0e-4}
    tachyons_n5: {pilot: 40000, chunks: 1, chunk_samples: 131072}
    contact_n5: {chunks: 3, chunk_samples: 131072}
    contact_n6: {chunks: 1}
    hodge_g2: {pilot: 40000, chunks: 6, chunk_samples: 131072, tolerance: 1.0e-4}
    hodge_g3: {pilot: 50000, chunks: 5, chunk_samples: 131072, tolerance: 1.0e-4}
    hodge_g4: {pilot: 40000, chunks: 4, chunk_samples: 32768}
    hodge_g5: {chunks: 1}
    c1_domain: {chunks: 3, chunk_samples: 131072}
    c1_graphs: {pilot: 30000, chunks: 2, chunk_samples: 32768}
    minimal_domain: {chunks: 1, chunk_samples: 16384}
    c1_1to3: {pilot: 20000, chunks: 8, chunk_samples: 524288}
    c1_1to3_real: {pilot: 20000, chunk_samples: 262144}
    c1_1to4: {pilot: 40000, chunks: 10, chunk_samples: 524288}
    c1_2to2_real: {pilot: 20000, chunks: 2, chunk_samples: 524288}
    c1_1to1_g1: {pilot: 40000, chunks: 2, chunk_samples: 524288}
    c1_1to1_g1_real: {pilot: 40000, chunk_samples: 524288}
    c1_1to2_g1: {pilot: 60000, chunks: 2, chunk_samples: 524288}
    c1_1to1_g2: {pilot: 300000, chunks: 2, chunk_samples: 524288}
    c1_g3: {pilot: 600000, chunks: 10, chunk_samples: 524288}
    c1_g4: {chunks: 44}
    kawazumi_zhang_g2: {chunks: 4, chunk_samples: 32768}
    kawazumi_zhang_g3: {chunks: 1}
    # The minimal strings
    minimal_g0_n5: {chunks: 1}
    minimal_g1_n2: {pilot: 30000, chunks: 3, chunk_samples: 524288}
    minimal_g0_n6: {chunks: 1}
    minimal_g1_n3: {chunks: 1}
    minimal_g2_n0: {pilot: 60000, chunks: 8, chunk_samples: 524288}
    minimal_g0_n7: {chunks: 2}
    minimal_g1_n4: {chunks: 2}
    minimal_g2_n1: {chunks: 2}
    minimal_g0_n8: {chunks: 3}
    minimal_g1_n5: {chunks: 3}
    minimal_g2_n2: {chunks: 3}
    minimal_g0_n9: {chunks: 8}
    minimal_g1_n6: {chunks: 4}
    minimal_g2_n3: {chunks: 4}
    minimal_g3_n0: {chunks: 6}
    minimal_g2_n4: {chunks: 2}
    minimal_g3_n1: {chunks: 2}
    minimal_g4_n0: {chunks: 2}
    complex_g0_n5: {chunks: 1}
    complex_g1_n2: {pilot: 10000, chunk_samples: 262144}
    complex_g2_n0: {chunks: 1}
    complex_g2_n1: {chunks: 2}
    gravity_g2: {pilot: 40000, chunks: 2, chunk_samples: 524288}
    gravity_g3: {chunks: 8}
    c1_thermal_g1: {pilot: 20000, chunk_samples: 524288}
    c1_thermal_g2: {chunks: 2}
    gravitons_g1: {pilot: 30000, chunks: 4, chunk_samples: 524288}
    gravitons_g2: {pilot: 1000000, chunks: 30, chunk_samples: 262144}
    gravitons_r4: {pilot: 30000, chunk_samples: 524288}
    gravitons_d4r4: {pilot: 1000000, chunks: 20, chunk_samples: 524288}
    mass_shift_g1: {chunks: 1}
    mass_shift_g2: {chunks: 32}
    # Hyperbolic surfaces
    weil_petersson_g2: {pilot: 40000, chunks: 8, chunk_samples: 524288}
    weil_petersson_g3: {chunks: 4, chunk_samples: 524288}
    first_eigenvalue_g2: {chunks: 1}
    vertex_g2: {chunks: 1}
ceilings:
  weil_petersson_g2: 3.0e-4
  weil_petersson_g3: 2.0e-3
  systoles: 3.0e-3
  mean_first_eigenvalue: 0.01
  vertex_g2: 0.01
  siegel_g2: 3.0e-3
  siegel_g3: 0.01
  string_g2: 3.0e-3
  virasoro_shapiro: 3.0e-4
  virasoro_shapiro_line: 3.0e-3
  dotsenko_fateev: 3.0e-3
  contact_term_v4: 1.0e-7
  contact_term_v5: 5.0e-4
  hodge_g2: 1.0e-3
  hodge_g3: 2.0e-3
  hodge_g4: 7.0e-3
  c1: 5.0e-4
  c1_graphs: 0.02
  minimal_string_c25: 5.0e-3
  c1_1to3_g0: 2.0e-4
  c1_1to3_g0_real: 2.0e-3
  c1_1to4_g0: 5.0e-4
  c1_2to2_g0_real: 2.0e-3
  c1_1to1_g1: 5.0e-4
  c1_1to1_g1_real: 2.0e-3
  c1_1to2_g1: 1.0e-3
  c1_1to1_g2: 3.0e-3
  c1_g3: 3.0e-3
  c1_g4: 3.0e-3
  kawazumi_zhang_mean: 2.0e-3
  minimal_string: 3.0e-3
  minimal_string_large: 0.015
  minimal_string_v12: 5.0e-4
  minimal_string_v20: 5.0e-4
  complex_liouville: 5.0e-3
  pure_gravity: 3.0e-3
  c1_thermal_g1: 1.0e-3
  c1_thermal_g2: 3.0e-3
  gravitons_g1: 2.0e-3
  gravitons_g2: 2.0e-3
  gravitons_r4: 2.0e-3
  gravitons_d4r4: 1.5e-3
  gravitons_d6r4: 5.0e-3
