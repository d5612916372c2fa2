# Every parameter of the workflow. Where the paper has a value, it is the default.
# To override some, give only those: --configfile mine.yaml, or --config key=value.

version: 1 # of this file's format
preset: null # a file of workflow/presets/, applied before your own overrides
checks: all # or a list of names from `tolerances`
illustrations: true
surfaces: null # a table of your own surfaces, with the columns name, word, lengths
surfaces_code_page: cp1252 # in which that table is read if it is not Unicode

# Families of surfaces. Each is solved once, cached, and shared between checks.
# `sites` is the paper's L: twice the sum of the edge lengths.
families:
  tori:
    kind: tori
    ratios: [[3, 3, 4], [1, 1, 3], [1, 2, 2], [1, 3, 6], [1, 4, 5]] # the first is the reference
    sites: [160, 240, 320, 400, 480, 560, 640, 720, 800, 880, 960, 1040, 1120, 1200, 1280, 1360,
            1440, 1520, 1600, 1680, 1760, 1840, 1920, 2000, 2080, 2160, 2240, 2320, 2400, 2480,
            2560, 2640, 2720, 2800, 2880, 2960, 3000, 3040]

  # All edges have length `edge`. Without a `word`, `seed` picks a random graph.
  equal_g2:
    kind: equal_edges
    genus: 2
    edge: 200
    word: &genus2 1 4 5 8 9 6 4 7 8 2 3 9 7 1 2 5 6 3
  equal_g3:
    kind: equal_edges
    genus: 3
    edge: 120
    word: &genus3 1 4 5 8 9 11 12 14 15 12 10 6 4 7 8 2 3 10 11 13 14 15 13 9 7 1 2 5 6 3
  equal_g4: {kind: equal_edges, genus: 4, edge: 86, seed: 0}
  equal_g5: {kind: equal_edges, genus: 5, edge: 67, seed: 0}
  equal_g6: {kind: equal_edges, genus: 6, edge: 55, seed: 0}

  # All edges but the last have one of the lengths `edges`. The last of these is the reference.
  long_edge_g2:
    kind: one_long_edge
    word: *genus2
    edges: [100, 120, 140, 160, 180, 200, 220, 240, 260, 280, 300]
    sites: 5400
  long_edge_g3:
    kind: one_long_edge
    word: *genus3
    edges: [140, 160, 180, 200, 220, 240, 260, 280, 300]
    sites: 9000

  # Random graphs with whole lengths, each on seven lattices of up to `sites` sites.
  lattices_g1: {kind: random_lattices, genus: 1, count: 4, sites: 3200, seed: 0}
  lattices_g2: {kind: random_lattices, genus: 2, count: 4, sites: 3200, seed: 0}
  lattices_g3: {kind: random_lattices, genus: 3, count: 4, sites: 3200, seed: 0}
  lattices_g4: {kind: random_lattices, genus: 4, count: 4, sites: 3200, seed: 0}

  # Lengths log-uniform between `smallest_ratio` and 1. Genus 2 takes its nine graphs in turn.
  random_g2: {kind: random_lengths, genus: 2, count: 27, smallest_ratio: 0.05, seed: 0}
  random_g3: {kind: random_lengths, genus: 3, count: 20, smallest_ratio: 0.1, seed: 0}
  random_g4: {kind: random_lengths, genus: 4, count: 8, smallest_ratio: 0.3, seed: 0}
  invariance_g4: {kind: random_lengths, genus: 4, count: 2, smallest_ratio: 0.3, seed: 1}
  invariance_g5: {kind: random_lengths, genus: 5, count: 1, smallest_ratio: 0.3, seed: 1}

# --- The paper's checks ---

graphs:
  highest_genus: 3 # of the graphs that are counted and summed over

weyl_anomaly:
  summary_sites: 3000 # the L at which the summary takes its error

torus_one_point:
  summary_sites: 3040

torus_measure:
  sites: 3000
  shortest_edge: 5
  step: 23 # between lengths on the grid; 1 gives the paper's 1.1 million points
  chunk_points: 550 # in one job
  summary_edge: 50 # the lattice's summary row leaves out points with a shorter edge
  smallest_ratio: 1.0e-6 # of the extra points that only the spectral method can reach

compact_boson:
  radii: [1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2.0]
  reference_radius: 1.0

# The positions of the b ghosts, as [Re z, Im z].
igusa_chi10:
  points: [[0.08, 0.12], [-0.14, 0.16], [0.19, -0.09]]
igusa_chi18:
  points: [[0.08, 0.12], [-0.14, 0.16], [0.19, -0.09], [0.21, 0.09], [-0.16, 0.12], [0.05, -0.18]]

# --- Past the paper ---

short_edges: # all edges but the last get short
  words: [1 2 3 1 2 3, *genus2]
  sites: 3000
  edges: [100, 50, 20, 10, 5] # on the lattice
  ratios: [1.0e-1, 1.0e-2, 1.0e-3, 1.0e-4, 1.0e-6, 1.0e-8, 1.0e-10, 1.0e-12] # spectral

schottky:
  perturbations: [1.0e-3, 1.0e-1] # the sizes of the control's random shift of Ω

degenerations:
  genera: [2, 3, 4]
  scales: [0.1, 0.03, 0.01, 0.003, 0.001] # by which the pinched subgraph shrinks
  seed: 0

# These three take `count` random surfaces of each genus and number of punctures.
puncture_separations: {count: 4, smallest_ratio: 0.01, seed: 0}
polyakov_measure: {count: 3, smallest_ratio: 0.1, seed: 0}
determinant_direct: {count: 3}

inverse_map:
  count: 3 # of each kind of target
  seed: 0
  perimeters: [[1, 1, 1, 1], [2, 3, 4, 6]] # at 0, 1, ∞ and z, for the pictures of the cells

plumbing_periods: {count: 2, largest_q: 0.015, seed: 0}

liouville_crossing:
  count: 6
  seed: 0
  blocks: {level: 10, step: 0.22} # the total level, and the step in the logarithm of a momentum

block_identities: {level: 8, largest_q: 0.006, seed: 0}
crossing_kernels: {charges: [10, 25, 40], count: 3, seed: 0}
correlator_crossing: {charges: [10, 25, 40], tolerance: 1.0e-5, seed: 0} # at which levels stop rising
ising_spin_structures: {level: 6, sphere_level: 12, largest_q: 0.004, seed: 0}

ribbon_correlators: # `count` random surfaces of each [genus, faces]
  spaces: [[0, 4], [1, 1], [1, 2], [2, 1], [2, 2], [3, 1]]
  count: 2
  smallest_ratio: 0.1
  tolerance: 1.0e-6 # at which levels stop rising; ten times this from genus 3 on
  seed: 0
theories_on_graphs: {words: [*genus2, *genus3], points: 5, longest: 16, tolerance: 3.0e-3}

kawazumi_zhang: {count: 4, genera: [3, 4, 5, 6], seed: 0} # `count` random surfaces of genus 2
faltings_delta: {count: 3, wilms_points: 16384, seed: 0}
smallest_phi: {genera: [2, 3, 4], starts: 12, seed: 0} # run only by name: snakemake smallest_phi

moduli_integrals:
  seed: 0
  radii: [1, 1.25, 1.5, 2] # of the circle
  max_im_tau: 2 # the cut of the one-loop amplitude
  chi10_cut: 0.1 # the two-loop amplitude keeps (det Y)⁵|χ₁₀| above this share of its maximum
  quadrature_tolerance: 1.0e-10 # of each solve at genus 1
  reference_points: 524288 # in the integral of Igusa's formula over Siegel's domain
  # `pilot` solves train the proposal. Raising `chunks` adds samples and keeps the old ones.
  samplers:
    siegel_g2: {pilot: 8000, chunks: 1, chunk_samples: 16384, tolerance: 3.0e-4}
    siegel_g3: {pilot: 16000, chunks: 1, chunk_samples: 32768, tolerance: 3.0e-4}
    string_g2: {pilot: 10000, chunks: 1, chunk_samples: 16384, tolerance: 3.0e-3}

amplitudes:
  seed: 0
  exponents: [-1.8, -1.6, -1.1, -0.8, -0.5] # e₁₂ of four tachyons, with e₁₃ = e₁₄
  quartic_tolerance: 3.0e-6 # of each solve in the quadrature for v₄
  radii: [0.5, 0.7, 1, 1.25, 1.5, 2] # of the c = 1 string's circle
  blocks: {level: 4, step: 0.33}
  audit_blocks: {level: 6, step: 0.25} # for the samples that measure the truncation
  # As above. `chunks: 0` leaves an amplitude out. Powers of two suit Sobol's points best.
  samplers:
    tachyons_n4: {pilot: 16000, chunks: 1, chunk_samples: 65536, tolerance: 1.0e-3}
    tachyons_n5: {pilot: 8000, chunks: 1, chunk_samples: 8192, tolerance: 1.0e-3}
    contact_n5: {chunks: 1, chunk_samples: 4096, tolerance: 1.0e-3}
    contact_n6: {chunks: 0, chunk_samples: 32768, tolerance: 1.0e-3}
    hodge_g2: {pilot: 8000, chunks: 1, chunk_samples: 16384, tolerance: 3.0e-4}
    hodge_g3: {pilot: 8000, chunks: 1, chunk_samples: 16384, tolerance: 3.0e-4}
    hodge_g4: {pilot: 12000, chunks: 1, chunk_samples: 8192, tolerance: 3.0e-4}
    hodge_g5: {pilot: 20000, chunks: 0, chunk_samples: 16384, tolerance: 3.0e-4}
    c1_domain: {chunks: 1, chunk_samples: 16384}
    c1_graphs: {pilot: 8000, chunks: 1, chunk_samples: 8192, tolerance: 1.0e-6}
    minimal_domain: {chunks: 1, chunk_samples: 2048}
    # The c = 1 string over plumbed surfaces. `energies` are totals, times i unless the name says real.
    c1_1to3: {pilot: 4000, chunks: 1, chunk_samples: 16384, energies: [0.3, 0.6, 0.9, 1.2]}
    c1_1to3_real: {pilot: 4000, chunks: 1, chunk_samples: 16384, energies: [0.25, 0.5, 0.75, 1]}
    c1_1to4: {pilot: 6000, chunks: 1, chunk_samples: 16384, energies: [0.4, 0.8]}
    c1_2to2_real: {pilot: 4000, chunks: 1, chunk_samples: 16384, energies: [0.25, 0.5, 0.75, 1]}
    c1_1to1_g1: {pilot: 6000, chunks: 1, chunk_samples: 65536, energies: [0.25, 0.5, 0.75]}
    c1_1to1_g1_real: {pilot: 6000, chunks: 1, chunk_samples: 16384, energies: [0.25, 0.5, 0.75, 1]}
    c1_1to2_g1: {pilot: 10000, chunks: 1, chunk_samples: 16384, energies: [0.4, 0.8]}
    c1_1to1_g2: {pilot: 60000, chunks: 1, chunk_samples: 32768, energies: [0.25, 0.5]}
    c1_g3: {pilot: 100000, chunks: 1, chunk_samples: 131072, radii: [1, 1.25, 1.5, 2]}
    c1_g4: {pilot: 600000, chunks: 0, chunk_samples: 262144, radii: [1, 1.25, 1.5, 2]}
    # These draw from the proposals of siegel_g2 and siegel_g3.
    kawazumi_zhang_g2: {chunks: 1, chunk_samples: 8192, tolerance: 1.0e-3}
    kawazumi_zhang_g3: {chunks: 0, chunk_samples: 16384, tolerance: 1.0e-3}
    # The minimal strings, named by genus and punctures. Those with one modulus need no samples.
    minimal_g0_n5: {pilot: 10000, chunks: 0, chunk_samples: 262144}
    minimal_g1_n2: {pilot: 5000, chunks: 1, chunk_samples: 16384}
    minimal_g0_n6: {pilot: 20000, chunks: 0, chunk_samples: 262144}
    minimal_g1_n3: {pilot: 20000, chunks: 0, chunk_samples: 262144}
    minimal_g2_n0: {pilot: 10000, chunks: 1, chunk_samples: 16384}
    minimal_g0_n7: {pilot: 100000, chunks: 0, chunk_samples: 262144}
    minimal_g1_n4: {pilot: 100000, chunks: 0, chunk_samples: 262144}
    minimal_g2_n1: {pilot: 100000, chunks: 0, chunk_samples: 262144}
    minimal_g0_n8: {pilot: 200000, chunks: 0, chunk_samples: 262144}
    minimal_g1_n5: {pilot: 200000, chunks: 0, chunk_samples: 262144}
    minimal_g2_n2: {pilot: 200000, chunks: 0, chunk_samples: 262144}
    minimal_g0_n9: {pilot: 300000, chunks: 0, chunk_samples: 262144}
    minimal_g1_n6: {pilot: 300000, chunks: 0, chunk_samples: 262144}
    minimal_g2_n3: {pilot: 300000, chunks: 0, chunk_samples: 262144}
    minimal_g3_n0: {pilot: 300000, chunks: 0, chunk_samples: 262144}
    minimal_g2_n4: {pilot: 400000, chunks: 0, chunk_samples: 262144}
    minimal_g3_n1: {pilot: 300000, chunks: 0, chunk_samples: 262144}
    minimal_g4_n0: {pilot: 400000, chunks: 0, chunk_samples: 262144}
    complex_g0_n5: {pilot: 10000, chunks: 0, chunk_samples: 262144}
    complex_g1_n2: {pilot: 5000, chunks: 1, chunk_samples: 16384}
    complex_g2_n0: {pilot: 20000, chunks: 0, chunk_samples: 262144}
    complex_g2_n1: {pilot: 100000, chunks: 0, chunk_samples: 262144}
    gravity_g2: {pilot: 10000, chunks: 1, chunk_samples: 32768}
    gravity_g3: {pilot: 300000, chunks: 0, chunk_samples: 262144}
    c1_thermal_g1: {pilot: 5000, chunks: 1, chunk_samples: 16384}
    c1_thermal_g2: {pilot: 200000, chunks: 0, chunk_samples: 262144}
    # Four gravitons of the type II string, and their limits of low energy.
    gravitons_g1: {pilot: 20000, chunks: 1, chunk_samples: 32768}
    gravitons_g2: {pilot: 120000, chunks: 1, chunk_samples: 32768}
    gravitons_r4: {pilot: 10000, chunks: 1, chunk_samples: 16384}
    gravitons_d4r4: {pilot: 120000, chunks: 1, chunk_samples: 32768}

# Amplitudes of your own. Each gets results/tables/processes/<name>.csv and a figure. The keys are
# the amplitude's arguments, `scan`, and `pilot`, `chunks`, `chunk_samples` and `seed` as above.
processes:
  # mine: {amplitude: c1_amplitude, genus: 1, incoming: [0.5i], outgoing: [0.2i, 0.3i], chunks: 4}
  # scan: {amplitude: minimal_string_volume, genus: 2, momenta: [0.3], scan: {c: [25, 28, 31]}}
  # ours: {amplitude: string_amplitude, matter: "backgrounds.py:ising_with_gravity", genus: 2}

# The largest relative standard error with which an integral passes.
ceilings:
  siegel_g1: 1.0e-6
  string_g1: 1.0e-6
  siegel_g2: 0.02
  siegel_g3: 0.05
  string_g2: 0.06
  virasoro_shapiro: 3.0e-3 # at equal exponents
  virasoro_shapiro_line: 0.02
  dotsenko_fateev: 0.02
  contact_term_v4: 1.0e-5
  contact_term_v5: 0.01
  contact_term_v6: 0.02
  hodge_g2: 0.01
  hodge_g3: 0.02
  hodge_g4: 0.05
  hodge_g5: 0.05
  c1: 5.0e-3
  c1_graphs: 0.05
  minimal_string_c25: 0.03
  c1_1to3_g0: 5.0e-3
  c1_1to3_g0_real: 0.02
  c1_1to4_g0: 0.01
  c1_2to2_g0_real: 0.03
  c1_1to1_g1: 0.01
  c1_1to1_g1_real: 0.02
  c1_1to2_g1: 0.02
  c1_1to1_g2: 0.05
  c1_g3: 0.02
  c1_g4: 0.02
  kawazumi_zhang_mean: 0.02
  kawazumi_zhang_mean_g3: 0.02
  one_modulus: 1.0e-6
  minimal_string: 0.05
  minimal_string_large: 0.05 # past six necks
  minimal_string_v12: 0.02
  minimal_string_v20: 0.02
  complex_liouville: 0.02
  pure_gravity: 0.02
  c1_thermal_g1: 0.01
  c1_thermal_g2: 0.02
  gravitons_g1: 0.03
  gravitons_g2: 0.05
  gravitons_r4: 0.02
  gravitons_d4r4: 0.05
  gravitons_d6r4: 0.05

# The largest error with which a check passes, for each method. results/README.md defines them.
tolerances:
  graph_counts: {exact: 0}
  weyl_anomaly: {paper: 5.0e-4, spectral: 1.0e-7}
  torus_measure: {paper: 1.0e-3, spectral: 1.0e-8}
  torus_measure_determinant: {paper: 3.0e-3}
  torus_one_point_holomorphic: {paper: 7.29e-4, spectral: 1.0e-9}
  torus_one_point_mixed: {paper: 3.27e-5, spectral: 1.0e-9}
  # Genus 2: the paper's figure plus 2 %. Above it: its genus-6 figure plus 10 %.
  compact_boson_g2: {paper: 8.27e-5, spectral: 1.0e-7}
  compact_boson_g3: {paper: 1.265e-3, spectral: 1.0e-7}
  compact_boson_g4: {paper: 1.265e-3, spectral: 1.0e-7}
  compact_boson_g5: {paper: 1.265e-3, spectral: 1.0e-7}
  compact_boson_g6: {paper: 1.265e-3, spectral: 1.0e-7}
  igusa_chi10: {paper: 1.0e-4, spectral: 1.0e-9}
  genus2_measure: {paper: 1.45e-3, spectral: 1.0e-8}
  genus2_measure_absolute: {paper: 1.45e-3, spectral: 1.0e-8}
  igusa_chi18: {paper: 7.0e-4, spectral: 1.0e-9}
  short_edges: {spectral: 1.0e-9}
  genus2_normalisation: {spectral: 1.0e-8}
  genus3_measure: {spectral: 1.0e-7}
  determinant_g1: {spectral: 1.0e-6}
  determinant_g2: {spectral: 1.0e-6}
  determinant_g3: {spectral: 1.0e-6}
  determinant_g4: {spectral: 1.0e-6}
  schottky: {spectral: 1.0e-10}
  special_curves: {spectral: 1.0e-10}
  kontsevich_volumes: {exact: 0}
  integrand_invariance: {spectral: 1.0e-7}
  degenerations: {spectral: 1.0e-2}
  puncture_separations: {spectral: 1.0e-10}
  determinant_direct: {spectral: 1.0e-7}
  polyakov_measure: {spectral: 1.0e-7}
  inverse_map: {spectral: 1.0e-9}
  plumbing_periods: {spectral: 1.0e-10}
  liouville_crossing: {spectral: 1.0e-5}
  block_identities: {spectral: 1.0e-9}
  crossing_kernels: {spectral: 1.0e-10}
  correlator_crossing: {spectral: 1.0e-5}
  ribbon_correlators: {spectral: 1.0e-6}
  ising_spin_structures: {spectral: 1.0e-7}
  kawazumi_zhang: {spectral: 1.0e-9}
  faltings_delta: {spectral: 1.0e-8}
  moduli_integrals: {spectral: 3.5} # standard errors
  amplitudes: {spectral: 3.5}
