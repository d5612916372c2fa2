# The checks that the paper does not make, and the tables behind some figures. Each is a rule that
# writes results/tables/<name>.csv with the rows of a function of strebel.checks.
#
#   function           it gets the block of the config of the same name, or that of `block`, but
#                      for the keys listed in `without`; and any further `arguments`
#   spectral, bosons   families, whose surfaces or lattice bosons it gets
#   graphs             the highest genus whose list of graphs it gets, if the config lists it
#   seconds            about how long it takes, if that is over a minute

short_edges: {function: geometry.short_edges.short_edges}
genus2_normalisation: {function: paper.igusa.absolute_measure, spectral: [random_g2]}
genus3_measure: {function: paper.igusa.absolute_measure, spectral: [random_g3]}
determinant_g1: &determinant
  {function: geometry.log_z.determinant, arguments: {genus: 1},
   spectral: &first [lattices_g1, lattices_g2], bosons: *first}
determinant_g2: {<<: *determinant, arguments: {genus: 2}}
determinant_g3:
  {<<: *determinant, arguments: {genus: 3},
   spectral: &third [lattices_g1, lattices_g2, lattices_g3], bosons: *third}
determinant_g4:
  {<<: *determinant, arguments: {genus: 4},
   spectral: &fourth [lattices_g1, lattices_g2, lattices_g4], bosons: *fourth}
schottky: {function: geometry.period_matrices.schottky, spectral: [random_g4]}
special_curves: {function: geometry.period_matrices.special_curves}
kontsevich_volumes: {function: paper.graph_sums.kontsevich_volumes, graphs: 3}
integrand_invariance:
  {function: geometry.invariance.integrand_invariance, spectral: [invariance_g4, invariance_g5]}
degenerations: {function: geometry.degenerations.degenerations}

puncture_separations: {function: geometry.punctures.puncture_separations}
determinant_direct:
  {function: geometry.log_z.determinant_direct,
   spectral: [lattices_g1, lattices_g2, lattices_g3, lattices_g4]}
polyakov_measure: {function: geometry.punctures.polyakov_measure}
inverse_map: {function: geometry.inverse_map.inverse_map, without: [perimeters]}
sphere_cells: {function: geometry.sphere_cells.cell_walls, block: inverse_map, without: [count, seed]}
quartic_region: {function: geometry.sphere_cells.quartic_region}

plumbing_periods: {function: cft.plumbing_frame.plumbing_periods}
liouville_crossing: {function: cft.plumbing_frame.liouville_crossing}
block_identities: {function: cft.block_identities.block_identities}
crossing_kernels: {function: cft.crossing_kernels.crossing_kernels}
correlator_crossing: {function: cft.crossing.correlator_crossing}
ribbon_correlators: {function: cft.ribbon_correlators.ribbon_correlators}
theories_on_graphs: {function: cft.ribbon_correlators.along_a_family}
ising_spin_structures: {function: cft.ising.ising_spin_structures}
lattices: {function: cft.lattices.lattices}
super_crossing: {function: cft.super_crossing.super_crossing}
spin_structures: {function: cft.super_crossing.along_a_family}
modular_integrals: {function: integrals.modular_integrals.modular_integrals}
vacuum_energies: {function: integrals.modular_integrals.vacuum_energies}

hyperbolic_surfaces: {function: geometry.hyperbolic.hyperbolic_surfaces}
hyperbolic_family: {function: geometry.hyperbolic.along_a_family}

kawazumi_zhang: {function: arakelov.invariants.kawazumi_zhang_check}
faltings_delta: {function: arakelov.invariants.faltings_delta_check}
smallest_phi: {function: arakelov.minima.smallest_phi, seconds: 1500}
