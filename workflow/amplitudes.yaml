# The integrals and amplitudes of the workflow, each as one block. A config overrides the `sizes`
# under amplitudes.samplers.<name> (or moduli_integrals.samplers), and the ceilings under `ceilings`.
#
#   target        the rule that makes its rows
#   amplitude     a name of strebel.amplitudes.registry, with `arguments` as in a user's process; or
#   module        one of strebel.amplitudes, whose function `sampler` gets the `arguments`, any
#                 `tolerance` of each solve, and the keys of the config that are `sampled_with`
#   sizes         `pilot` solves train the proposal. Raising `chunks` adds samples and keeps the old
#                 ones, and 0 leaves it out. Powers of two suit `chunk_samples` best. A block with
#                 no sizes needs no samples.
#   ceilings      the largest relative error with which its rows pass; the first, unless a row says
#   rows          the function of strebel.checks.integrals that makes them; it gets the keys
#                 of the config, or the arguments, that are named in `settings`
#   also          other integrals of its target, whose samples that function gets too
#   label         the column `amplitude`; an argument may stand in braces
#   route         how it is computed; by default a module over ribbon graphs
#   seconds       for one sample, which sets the time limits
#   proposal      it borrows that of another

# The volumes. Their ceilings include those of genus 1, which needs no samples.
siegel_g2: &siegel_g2 {target: moduli_integrals, module: siegel_volume, arguments: {genus: 2},
  sizes: {pilot: 8000, chunks: 1, chunk_samples: 16384, tolerance: 3.0e-4},
  ceilings: {siegel_g2: 0.02, siegel_g1: 1.0e-6}}
siegel_g3: {<<: *siegel_g2, arguments: {genus: 3},
  sizes: {pilot: 16000, chunks: 1, chunk_samples: 32768, tolerance: 3.0e-4},
  ceilings: {siegel_g3: 0.05}}
string_g2: {target: moduli_integrals, module: vacuum, sampled_with: [chi10_cut],
  sizes: {pilot: 10000, chunks: 1, chunk_samples: 16384, tolerance: 0.003},
  ceilings: {string_g2: 0.06, string_g1: 1.0e-6}}

# Over ribbon graphs
tachyons_n4: {target: virasoro_shapiro, module: tachyons, rows: virasoro_shapiro,
  settings: [exponents], arguments: {punctures: 4},
  sizes: {pilot: 16000, chunks: 1, chunk_samples: 65536, tolerance: 0.001},
  ceilings: {virasoro_shapiro: 0.003, virasoro_shapiro_line: 0.02}}
tachyons_n5: {target: dotsenko_fateev, module: tachyons, rows: dotsenko_fateev,
  arguments: {punctures: 5}, sizes: {pilot: 8000, chunks: 1, chunk_samples: 8192, tolerance: 0.001},
  ceilings: {dotsenko_fateev: 0.02}}
contact_n4: {target: contact_term, module: contact, rows: quartic_contact_term,
  settings: [quartic_tolerance], ceilings: {contact_term_v4: 1.0e-5}}
contact_n5: &contact_n5 {target: contact_term, module: contact, rows: contact_term,
  arguments: {punctures: 5}, sizes: {chunks: 1, chunk_samples: 4096, tolerance: 0.001},
  ceilings: {contact_term_v5: 0.01}}
contact_n6: {<<: *contact_n5, arguments: {punctures: 6},
  sizes: {chunks: 0, chunk_samples: 32768, tolerance: 0.001}, ceilings: {contact_term_v6: 0.02}}
hodge_g2: &hodge_g2 {target: hodge, module: hodge, rows: hodge, arguments: {genus: 2},
  sizes: {pilot: 8000, chunks: 1, chunk_samples: 16384, tolerance: 3.0e-4},
  ceilings: {hodge_g2: 0.01}}
hodge_g3: {<<: *hodge_g2, seconds: 0.0045, arguments: {genus: 3}, ceilings: {hodge_g3: 0.02}}
hodge_g4: {<<: *hodge_g2, seconds: 0.008, arguments: {genus: 4},
  sizes: {pilot: 12000, chunks: 1, chunk_samples: 8192, tolerance: 3.0e-4},
  ceilings: {hodge_g4: 0.05}}
hodge_g5: {<<: *hodge_g2, seconds: 0.0125, arguments: {genus: 5},
  sizes: {pilot: 20000, chunks: 0, chunk_samples: 16384, tolerance: 3.0e-4},
  ceilings: {hodge_g5: 0.05}}

# Two loops over Ω
c1_domain: {target: c1_string, module: two_loops, rows: c1_two_loops, settings: [radii], label: c1,
  route: Siegel's domain, sampled_with: [blocks, audit_blocks],
  sizes: {chunks: 1, chunk_samples: 16384}, ceilings: {c1: 0.005}}
c1_graphs: {target: c1_graphs, module: c1_over_graphs, rows: c1_two_loops, settings: [radii],
  label: c1_graphs, seconds: 0.008, sampled_with: [blocks, audit_blocks],
  sizes: {pilot: 8000, chunks: 1, chunk_samples: 8192, tolerance: 1.0e-6},
  ceilings: {c1_graphs: 0.05}}
minimal_domain: {target: minimal_string_c25, module: two_loops, rows: minimal_string,
  route: Siegel's domain, seconds: 0.008, sampled_with: [blocks, audit_blocks],
  arguments: {timelike: true}, sizes: {chunks: 1, chunk_samples: 2048},
  ceilings: {minimal_string_c25: 0.03}}

# The c = 1 string over plumbed surfaces. The `energies` are totals, which scale the arguments.
c1_1to3: &c1_1to3 {target: c1_plumbed, amplitude: c1_amplitude, label: c1_1to3,
  arguments: {genus: 0, incoming: [i], outgoing: [2i, 3i, 5i]},
  sizes: {pilot: 4000, chunks: 1, chunk_samples: 16384, energies: [0.3, 0.6, 0.9, 1.2]},
  ceilings: {c1_1to3_g0: 0.005}}
c1_1to3_real: {<<: *c1_1to3, arguments: {genus: 0, incoming: [1], outgoing: [2, 3, 5]},
  sizes: {pilot: 4000, chunks: 1, chunk_samples: 16384, energies: [0.25, 0.5, 0.75, 1]},
  ceilings: {c1_1to3_g0_real: 0.02}}
c1_1to4: {<<: *c1_1to3, label: c1_1to4,
  arguments: {genus: 0, incoming: [i], outgoing: [i, 2i, 3i, 4i]},
  sizes: {pilot: 6000, chunks: 1, chunk_samples: 16384, energies: [0.4, 0.8]},
  ceilings: {c1_1to4_g0: 0.01}}
c1_2to2_real: {<<: *c1_1to3, label: c1_2to2,
  arguments: {genus: 0, incoming: [2, 3], outgoing: [3, 7]},
  sizes: {pilot: 4000, chunks: 1, chunk_samples: 16384, energies: [0.25, 0.5, 0.75, 1]},
  ceilings: {c1_2to2_g0_real: 0.03}}
c1_1to1_g1: {<<: *c1_1to3, label: c1_1to1, arguments: {genus: 1, incoming: [i], outgoing: [i]},
  sizes: {pilot: 6000, chunks: 1, chunk_samples: 65536, energies: [0.25, 0.5, 0.75]},
  ceilings: {c1_1to1_g1: 0.01}}
c1_1to1_g1_real: {<<: *c1_1to3, label: c1_1to1, arguments: {genus: 1, incoming: [1], outgoing: [1]},
  sizes: {pilot: 6000, chunks: 1, chunk_samples: 16384, energies: [0.25, 0.5, 0.75, 1]},
  ceilings: {c1_1to1_g1_real: 0.02}}
c1_1to2_g1: {<<: *c1_1to3, label: c1_1to2, arguments: {genus: 1, incoming: [i], outgoing: [i, 2i]},
  sizes: {pilot: 10000, chunks: 1, chunk_samples: 16384, energies: [0.4, 0.8]},
  ceilings: {c1_1to2_g1: 0.02}}
c1_1to1_g2: {<<: *c1_1to3, label: c1_1to1, arguments: {genus: 2, incoming: [i], outgoing: [i]},
  sizes: {pilot: 60000, chunks: 1, chunk_samples: 32768, energies: [0.25, 0.5]},
  ceilings: {c1_1to1_g2: 0.05}}
c1_g3: {target: c1_plumbed, amplitude: c1_free_energy, label: 'c1_R{radius:g}',
  arguments: {genus: 3},
  sizes: {pilot: 100000, chunks: 1, chunk_samples: 131072, radii: [1, 1.25, 1.5, 2]},
  ceilings: {c1_g3: 0.02}}
c1_g4: {target: c1_four_loops, amplitude: c1_free_energy, label: 'c1_R{radius:g}',
  arguments: {genus: 4},
  sizes: {pilot: 600000, chunks: 0, chunk_samples: 262144, radii: [1, 1.25, 1.5, 2]},
  ceilings: {c1_g4: 0.02}}

# The mean of φ
kawazumi_zhang_g2: &kawazumi_zhang_g2 {target: kawazumi_zhang_mean, module: mean_phi,
  rows: kawazumi_zhang_mean, seconds: 0.01, proposal: siegel_g2, arguments: {genus: 2},
  sizes: {chunks: 1, chunk_samples: 8192, tolerance: 0.001}, ceilings: {kawazumi_zhang_mean: 0.02}}
kawazumi_zhang_g3: {<<: *kawazumi_zhang_g2, proposal: siegel_g3, arguments: {genus: 3},
  sizes: {chunks: 0, chunk_samples: 16384, tolerance: 0.001},
  ceilings: {kawazumi_zhang_mean_g3: 0.02}}

# The minimal strings. Their volumes are known in every moduli space, and so test the tile there.
minimal_g0_n4: &minimal_g0_n4 {target: minimal_string, amplitude: minimal_string_volume,
  label: minimal_string, arguments: {genus: 0, momenta: [0.1, 0.2, 0.3, 0.4]},
  ceilings: {one_modulus: 1.0e-6}}
minimal_g1_n1: {<<: *minimal_g0_n4,
  arguments: {genus: 1, scan: {momenta: [[0.1], [0.5], [0.9]]}}}
minimal_g0_n5: {<<: *minimal_g0_n4, arguments: {genus: 0, momenta: [0.1, 0.2, 0.3, 0.4, 0.5]},
  sizes: {pilot: 10000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g1_n2: {<<: *minimal_g0_n4,
  arguments: {genus: 1, scan: {momenta: [[0.2, 0.1], [0.2, 0.5], [0.2, 0.8]]}},
  sizes: {pilot: 5000, chunks: 1, chunk_samples: 16384}, ceilings: {minimal_string_v12: 0.02}}
minimal_g2_n0: {<<: *minimal_g0_n4, arguments: {genus: 2, momenta: [], scan: {c: [25, 28, 31]}},
  sizes: {pilot: 10000, chunks: 1, chunk_samples: 16384}, ceilings: {minimal_string_v20: 0.02}}
minimal_g0_n6: {<<: *minimal_g0_n4,
  arguments: {genus: 0, momenta: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3]},
  sizes: {pilot: 20000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g1_n3: {<<: *minimal_g0_n4, arguments: {genus: 1, momenta: [0.05, 0.1, 0.15]},
  sizes: {pilot: 20000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g0_n7: {<<: *minimal_g0_n4,
  arguments: {genus: 0, momenta: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35]},
  sizes: {pilot: 100000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g1_n4: {<<: *minimal_g0_n4, arguments: {genus: 1, momenta: [0.05, 0.1, 0.15, 0.2]},
  sizes: {pilot: 100000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g2_n1: {<<: *minimal_g0_n4, arguments: {genus: 2, momenta: [0.05]},
  sizes: {pilot: 100000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g0_n8: {<<: *minimal_g0_n4,
  arguments: {genus: 0, momenta: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]},
  sizes: {pilot: 200000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g1_n5: {<<: *minimal_g0_n4, arguments: {genus: 1, momenta: [0.05, 0.1, 0.15, 0.2, 0.25]},
  sizes: {pilot: 200000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g2_n2: {<<: *minimal_g0_n4, arguments: {genus: 2, momenta: [0.05, 0.1]},
  sizes: {pilot: 200000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g0_n9: {<<: *minimal_g0_n4,
  arguments: {genus: 0, momenta: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45]},
  sizes: {pilot: 300000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g1_n6: {<<: *minimal_g0_n4,
  arguments: {genus: 1, momenta: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3]},
  sizes: {pilot: 300000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g2_n3: {<<: *minimal_g0_n4, arguments: {genus: 2, momenta: [0.05, 0.1, 0.15]},
  sizes: {pilot: 300000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g3_n0: {<<: *minimal_g0_n4, arguments: {genus: 3, momenta: []},
  sizes: {pilot: 300000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string: 0.05}}
minimal_g2_n4: {<<: *minimal_g0_n4, arguments: {genus: 2, momenta: [0.05, 0.1, 0.15, 0.2]},
  sizes: {pilot: 400000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string_large: 0.05}}
minimal_g3_n1: {<<: *minimal_g0_n4, arguments: {genus: 3, momenta: [0.05]},
  sizes: {pilot: 300000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string_large: 0.05}}
minimal_g4_n0: {<<: *minimal_g0_n4, arguments: {genus: 4, momenta: []},
  sizes: {pilot: 400000, chunks: 0, chunk_samples: 262144}, ceilings: {minimal_string_large: 0.05}}
complex_g1_n1: &complex_g1_n1 {target: complex_liouville, amplitude: complex_liouville_amplitude,
  label: complex_liouville, arguments: {genus: 1, momenta: [0.25 sqrt(i)], b: 1.1 sqrt(i)},
  ceilings: {one_modulus: 1.0e-6}}
complex_g1_n2: {<<: *complex_g1_n1,
  arguments: {genus: 1, momenta: [0.2 sqrt(i), 0.3 sqrt(i)], b: 1.1 sqrt(i)},
  sizes: {pilot: 5000, chunks: 1, chunk_samples: 16384}, ceilings: {complex_liouville: 0.02}}
complex_g0_n5: {<<: *complex_g1_n1,
  arguments: {genus: 0, momenta: [0.1 sqrt(i), 0.15 sqrt(i), 0.2 sqrt(i), 0.25 sqrt(i), 0.3 sqrt(i)], b: 1.1 sqrt(i)},
  sizes: {pilot: 10000, chunks: 0, chunk_samples: 262144}, ceilings: {complex_liouville: 0.02}}
complex_g2_n0: {<<: *complex_g1_n1, arguments: {genus: 2, momenta: [], b: 1.1 sqrt(i)},
  sizes: {pilot: 20000, chunks: 0, chunk_samples: 262144}, ceilings: {complex_liouville: 0.02}}
complex_g2_n1: {<<: *complex_g1_n1, arguments: {genus: 2, momenta: [0.25 sqrt(i)], b: 1.1 sqrt(i)},
  sizes: {pilot: 100000, chunks: 0, chunk_samples: 262144}, ceilings: {complex_liouville: 0.02}}

# Minimal models with gravity
gravity_one_modulus: &gravity_one_modulus {target: pure_gravity, module: gravity,
  rows: gravity_rows.one_modulus, route: quadrature, ceilings: {one_modulus: 1.0e-6}}
gravity_g2: {<<: *gravity_one_modulus, rows: gravity_rows.two_loops, route: plumbing,
  seconds: 1.0e-4, arguments: {genus: 2}, sizes: {pilot: 10000, chunks: 1, chunk_samples: 32768},
  ceilings: {pure_gravity: 0.02}}
gravity_g3: {<<: *gravity_one_modulus, rows: gravity_rows.three_loops, also: [gravity_g2],
  route: plumbing, seconds: 1.0e-4, arguments: {genus: 3},
  sizes: {pilot: 300000, chunks: 0, chunk_samples: 262144}, ceilings: {pure_gravity: 0.02}}

# The c = 1 string at a temperature
c1_thermal_g1: &c1_thermal_g1 {target: c1_thermal, amplitude: c1_amplitude, label: c1_thermal,
  arguments: {genus: 1, scan: {radius: [1.6, 2.5],
  incoming: [0.625i, 0.4i], outgoing: [0.625i, 0.4i]}},
  sizes: {pilot: 5000, chunks: 1, chunk_samples: 16384}, ceilings: {c1_thermal_g1: 0.01}}
c1_thermal_g2: {<<: *c1_thermal_g1, arguments: {genus: 2, scan: {radius: [1.6, 2.5],
  incoming: [0.625i, 0.4i], outgoing: [0.625i, 0.4i]}},
  sizes: {pilot: 200000, chunks: 0, chunk_samples: 262144}, ceilings: {c1_thermal_g2: 0.02}}

# Four gravitons of the type II string, at a right angle, and their limits of low energy
gravitons_g1: &gravitons_g1 {target: gravitons, amplitude: graviton_amplitude, label: gravitons,
  arguments: {genus: 1, scan: {s: [0.1, 0.2, 0.3, 0.4, 0.5], t: [-0.05, -0.1, -0.15, -0.2, -0.25]}},
  sizes: {pilot: 20000, chunks: 1, chunk_samples: 32768}, ceilings: {gravitons_g1: 0.03}}
gravitons_g2: {<<: *gravitons_g1,
  arguments: {genus: 2, scan: {s: [0.05, 0.1, 0.2, 0.3], t: [-0.025, -0.05, -0.1, -0.15]}},
  sizes: {pilot: 120000, chunks: 1, chunk_samples: 32768}, ceilings: {gravitons_g2: 0.05}}
mass_shift_g1: &mass_shift_g1 {<<: *gravitons_g1, rows: graviton_rows.mass_shift, label: mass_shift,
  arguments: {genus: 1, s: 0.998, t: -0.5}, sizes: {pilot: 30000, chunks: 0, chunk_samples: 262144},
  ceilings: {mass_shift: 0.02}}
mass_shift_g2: {<<: *mass_shift_g1, arguments: {genus: 2, s: 0.998, t: -0.5},
  sizes: {pilot: 500000, chunks: 0, chunk_samples: 524288}}
gravitons_r4: &gravitons_r4 {target: gravitons, module: gravitons,
  rows: graviton_rows.one_loop_at_rest, route: plumbing, seconds: 2.0e-4, arguments: {genus: 1},
  sizes: {pilot: 10000, chunks: 1, chunk_samples: 16384}, ceilings: {gravitons_r4: 0.02}}
gravitons_d4r4: {<<: *gravitons_r4, rows: graviton_rows.two_loops_at_rest, arguments: {genus: 2},
  sizes: {pilot: 120000, chunks: 1, chunk_samples: 32768},
  ceilings: {gravitons_d4r4: 0.05, gravitons_d6r4: 0.05}}

# Tachyons of the type 0B string, at tree level
type0b: {target: type0b, amplitude: type0b_amplitude, label: type0b, route: quadrature,
  arguments: {genus: 0, scan: {incoming: [[0.4i], [0.3, 0.5]],
    outgoing: [[0.05i, 0.1i, 0.25i], [0.2, 0.6]]}},
  ceilings: {type0b: 1.0e-4}}

# Hyperbolic surfaces: Mirzakhani's volumes, means with no known value, and vertices of tachyons
weil_petersson_g2: &weil_petersson_g2 {target: hyperbolic_integrals, module: hyperbolic_means,
  rows: hyperbolic_rows.volume_and_systole, settings: [genus], route: plumbing, seconds: 2.0e-4,
  arguments: {genus: 2, of: systole}, sizes: {pilot: 8000, chunks: 1, chunk_samples: 32768},
  ceilings: {weil_petersson_g2: 0.01, systoles: 0.03}}
weil_petersson_g3: {<<: *weil_petersson_g2, seconds: 5.0e-4, arguments: {genus: 3, of: systole},
  sizes: {pilot: 100000, chunks: 0, chunk_samples: 262144}, ceilings: {weil_petersson_g3: 0.01}}
first_eigenvalue_g2: {<<: *weil_petersson_g2, rows: hyperbolic_rows.first_eigenvalue, seconds: 0.1,
  proposal: weil_petersson_g2, arguments: {genus: 2, of: first_eigenvalue},
  sizes: {chunks: 0, chunk_samples: 4096}, ceilings: {mean_first_eigenvalue: 0.03}}
vertex_one_modulus: {target: hyperbolic_integrals, module: vacuum_vertex, route: quadrature,
  rows: hyperbolic_rows.one_modulus, ceilings: {vertex_one_modulus: 1.0e-5}}
vertex_g2: {<<: *weil_petersson_g2, module: vacuum_vertex, rows: hyperbolic_rows.vacuum_vertex,
  seconds: 5.0e-4, arguments: {genus: 2}, sizes: {pilot: 20000, chunks: 0, chunk_samples: 131072},
  ceilings: {vertex_g2: 0.03}}
