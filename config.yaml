# The parameters of the workflow; workflow/amplitudes.yaml has the sizes of the integrals.
# Where the paper has a value, it is the default.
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
  chunk_points: 1100 # in one job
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

super_crossing: {c: 15, word: *genus2, tolerance: 3.0e-5, seed: 0}
spin_structures: {c: 15, word: *genus2, points: 4, longest: 8}

lattices: {count: 3, seed: 0}
modular_integrals: # of the circle, and of two-tori as [T₁, T₂, U₁, U₂]
  radii: [0.1, 1.3, 3, 10]
  tori: [[0.2, 0.5, 0.4, 1.1], [0.3, 20, 0.1, 0.5], [0.1, 3, 0.3, 20]]
vacuum_energies: {radii: [1, 1.15, 1.3, 1.5, 1.8, 2.3]} # of the O(16) × O(16) string on a circle

hyperbolic_surfaces: {curves: [Bolza, Klein, Bring], count: 1, seed: 0} # `count` random ones
hyperbolic_family: {word: *genus2, points: 9, longest: 16}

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
  samplers: # as under `amplitudes`

amplitudes:
  seed: 0
  exponents: [-1.8, -1.6, -1.1, -0.8, -0.5] # e₁₂ of four tachyons, with e₁₃ = e₁₄
  quartic_tolerance: 3.0e-6 # of each solve in the quadrature for v₄
  radii: [0.5, 0.7, 1, 1.25, 1.5, 2] # of the c = 1 string's circle
  blocks: {level: 4, step: 0.33}
  audit_blocks: {level: 6, step: 0.25} # for the samples that measure the truncation
  samplers: # in place of the `sizes` of workflow/amplitudes.yaml
    # c1_g3: {chunks: 4, chunk_samples: 131072}

# Amplitudes of your own. Each gets results/tables/processes/<name>.csv and a figure. The keys are
# the amplitude's arguments, `scan`, `figure`, `pilot`, `chunks`, `chunk_samples` and `seed`.
processes:
  # mine: {amplitude: c1_amplitude, genus: 1, incoming: [0.5i], outgoing: [0.2i, 0.3i], chunks: 4}
  # scan: {amplitude: minimal_string_volume, genus: 2, momenta: [0.3], scan: {c: [25, 28, 31]}}
  # ours: {amplitude: string_amplitude, matter: "backgrounds.py:ising_with_gravity", genus: 2}

# The largest relative standard error with which an integral passes, in place of that of its block.
ceilings:
  # c1_g3: 0.01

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
  lattices: {spectral: 1.0e-10}
  super_crossing: {spectral: 1.0e-5}
  modular_integrals: {spectral: 1.0e-10}
  hyperbolic_surfaces: {spectral: 1.0e-9}
  kawazumi_zhang: {spectral: 1.0e-9}
  faltings_delta: {spectral: 1.0e-8}
  moduli_integrals: {spectral: 3.5} # standard errors
  amplitudes: {spectral: 3.5}
