# Every rule at a small size, to try an installation. The lattices are coarser than the paper's,
# so the checks that depend on them have tolerances of their own.
families:
  tori: {ratios: [[3, 3, 4], [1, 3, 6]], sites: [160, 240, 320, 400, 480, 560, 640, 800]}
  equal_g2: {edge: 48}
  equal_g3: {edge: 40}
  equal_g4: {edge: 32}
  equal_g5: {edge: 28}
  equal_g6: {edge: 28}
  long_edge_g2: {edges: [60, 80, 100], sites: 1800}
  long_edge_g3: {edges: [80, 100], sites: 3000}
  lattices_g1: {count: 2, sites: 1600}
  lattices_g2: {count: 2, sites: 1600}
  lattices_g3: {count: 2, sites: 2400}
  lattices_g4: {count: 2, sites: 2400}
  random_g2: {count: 3}
  random_g3: {count: 2}
  random_g4: {count: 2}
  invariance_g4: {count: 1}
graphs: {highest_genus: 2}
weyl_anomaly: {summary_sites: 800}
torus_one_point: {summary_sites: 800}
torus_measure: {sites: 900, step: 60, chunk_points: 20, smallest_ratio: 1.0e-3}
compact_boson: {radii: [1.2, 1.6, 2.0]}
short_edges: {sites: 1200, edges: [50, 10], ratios: [1.0e-1, 1.0e-4]}
degenerations: {genera: [2], scales: [0.01, 0.003, 0.001]}
puncture_separations: {count: 1}
polyakov_measure: {count: 1}
determinant_direct: {count: 1}
inverse_map: {count: 1, perimeters: [[1, 1, 1, 1]]}
plumbing_periods: {count: 1, largest_q: 0.005}
liouville_crossing: {count: 2, blocks: {level: 6, step: 0.25}}
block_identities: {level: 6, largest_q: 0.002}
crossing_kernels: {charges: [25], count: 1}
correlator_crossing: {charges: [25]}
ising_spin_structures: {level: 4, sphere_level: 10, largest_q: 0.001}
ribbon_correlators: {spaces: [[1, 2], [2, 1]], count: 1}
theories_on_graphs: {words: [1 4 5 8 9 6 4 7 8 2 3 9 7 1 2 5 6 3], points: 2}
super_crossing: {tolerance: 1.0e-3, word: null}
spin_structures: {points: 2}
lattices: {count: 1}
modular_integrals: {radii: [3], tori: [[0.2, 0.5, 0.4, 1.1]]}
vacuum_energies: {radii: [1, 2]}
hyperbolic_surfaces: {curves: [Bolza], count: 0}
hyperbolic_family: {points: 2}
kawazumi_zhang: {count: 1, genera: [3]}
faltings_delta: {count: 1, wilms_points: 2048}
smallest_phi: {genera: [2], starts: 2}
moduli_integrals:
  radii: [1, 2]
  quadrature_tolerance: 1.0e-5
  reference_points: 1
  samplers:
    siegel_g2: {pilot: 4000, chunks: 2, chunk_samples: 2048}
    siegel_g3: {pilot: 8000, chunks: 2, chunk_samples: 4096}
    string_g2: {pilot: 4000, chunks: 2, chunk_samples: 4096}
amplitudes:
  quartic_tolerance: 1.0e-4
  radii: [1, 2]
  blocks: {level: 2, step: 0.4}
  audit_blocks: {level: 4, step: 0.33}
  samplers:
    tachyons_n4: {pilot: 2000, chunk_samples: 2048}
    tachyons_n5: {pilot: 2000, chunk_samples: 2048}
    contact_n5: {chunk_samples: 512}
    hodge_g2: {pilot: 2000, chunk_samples: 1024}
    hodge_g3: {chunks: 0}
    hodge_g4: {chunks: 0}
    c1_domain: {chunk_samples: 1024}
    c1_graphs: {chunks: 0}
    minimal_domain: {chunk_samples: 512}
    c1_1to3: {pilot: 2000, chunk_samples: 4096, energies: [0.6]}
    c1_1to3_real: {pilot: 2000, chunk_samples: 4096, energies: [0.5]}
    c1_1to4: {chunks: 0}
    c1_2to2_real: {chunks: 0}
    c1_1to1_g1: {chunks: 0}
    c1_1to1_g1_real: {chunks: 0}
    c1_1to2_g1: {chunks: 0}
    c1_1to1_g2: {chunks: 0}
    c1_g3: {pilot: 45000, chunk_samples: 16384, radii: [1]}
    kawazumi_zhang_g2: {chunk_samples: 4096}
    minimal_g1_n2: {pilot: 2000, chunk_samples: 4096}
    minimal_g2_n0: {chunks: 0}
    complex_g1_n2: {chunks: 0}
    gravity_g2: {pilot: 4000, chunk_samples: 8192}
    c1_thermal_g1: {pilot: 2000, chunk_samples: 4096}
    gravitons_g1: {pilot: 4000, chunk_samples: 8192}
    gravitons_g2: {chunks: 0}
    gravitons_r4: {pilot: 4000, chunk_samples: 4096}
    gravitons_d4r4: {chunks: 0}
    weil_petersson_g2: {pilot: 4000, chunk_samples: 8192}
ceilings:
  weil_petersson_g2: 0.05
  systoles: 0.1
  gravitons_g1: 0.1
  gravitons_r4: 0.1
  minimal_string_v12: 0.05
  pure_gravity: 0.05
  c1_thermal_g1: 0.03
  siegel_g1: 1.0e-3
  string_g1: 1.0e-3
  siegel_g2: 0.1
  siegel_g3: 0.2
  string_g2: 0.3
  virasoro_shapiro: 0.05
  virasoro_shapiro_line: 0.1
  dotsenko_fateev: 0.1
  contact_term_v4: 1.0e-3
  contact_term_v5: 0.05
  hodge_g2: 0.1
  c1: 0.1
  minimal_string_c25: 0.2
  c1_1to3_g0: 0.02
  c1_g3: 0.1
  kawazumi_zhang_mean: 0.1
tolerances:
  weyl_anomaly: {paper: 1.0e-2}
  torus_measure: {paper: 1.0e-2}
  torus_measure_determinant: {paper: 5.0e-2}
  torus_one_point_holomorphic: {paper: 1.0e-2}
  torus_one_point_mixed: {paper: 1.0e-2}
  compact_boson_g2: {paper: 1.0e-2}
  compact_boson_g3: {paper: 1.0e-2}
  compact_boson_g4: {paper: 1.0e-2}
  compact_boson_g5: {paper: 1.0e-2}
  compact_boson_g6: {paper: 1.0e-2}
  igusa_chi10: {paper: 1.0e-2}
  genus2_measure: {paper: 1.0e-2}
  genus2_measure_absolute: {paper: 1.0e-2}
  igusa_chi18: {paper: 1.0e-2}
  liouville_crossing: {spectral: 1.0e-3}
