# Every figure and table of the workflow, with its place and caption in the report.
#   paper:   where the paper shows it; these come first, in its order
#   plot:    scripts/figures/<plot>.py draws results/figures/<name>, and receives `options`
#   tables:  the tables that it reads; by default the one of the same name
#   needs:   the checks or switches of the config that ask for it; by default its own name
#   latex:   the columns of results/latex/<name>.tex

trajectories:
  paper: Figure 1, section 2.1
  group: 1. As in the paper
  plot: trajectories
  options: {lengths: [3, 4, 5]}
  tables: []
  needs: [illustrations]
  caption: >-
    Horizontal trajectories of the Strebel differential on a torus and on the sphere with three
    punctures. The ribbon graph is black, and the zeros are red.

three_cylinders:
  paper: Figure 2, section 2.1
  group: 1. As in the paper
  plot: cylinders
  tables: []
  needs: [illustrations]
  caption: >-
    The ribbon graph of the sphere with three punctures, and the three half-infinite cylinders that
    are glued along its faces.

glued_disk_g1:
  paper: Figure 3, section 2.1
  group: 1. As in the paper
  plot: glued_torus
  tables: []
  needs: [illustrations]
  caption: >-
    The disk whose segments are glued into a torus, its ribbon graph, and that graph on the torus.
    Dotted parts lie behind.

glued_disk_g3:
  paper: Figure 4, section 2.1
  group: 1. As in the paper
  plot: glued_disk
  options: {word: 1 4 5 9 7 13 15 12 10 13 14 15 10 11 6 4 8 9 2 3 11 12 14 7 8 1 2 5 6 3}
  tables: []
  needs: [illustrations]
  caption: >-
    The disk whose segments are glued into a surface of genus 3, and its ribbon graph.

graph_counts:
  paper: Table 1, section 2.1
  group: 3. More on the paper's checks
  plot: graph_counts
  latex: [genus, edges, vertices, graphs, source]
  caption: >-
    The numbers of trivalent ribbon graphs with one face, enumerated by Whitehead flips, beside the
    published counts of Bacher and Vdovina. Those marked as quoted are not enumerated.

homology_cycles:
  paper: Figure 5, section 2.2
  group: 1. As in the paper
  plot: homology
  options: {words: [1 2 3 1 2 3, 1 4 5 8 9 6 4 7 8 2 3 9 7 1 2 5 6 3]}
  tables: []
  needs: [illustrations]
  caption: >-
    The α and β cycles of a torus and of a genus-2 surface, as chords of the disk.

no_winding_loop:
  paper: Figure 6, section 3.3
  group: 1. As in the paper
  plot: no_winding
  options: {word: 1 2 3 1 2 3}
  tables: []
  needs: [illustrations]
  caption: >-
    A small loop round a vertex crosses three edges. It is contractible, so the boson's shifts
    across them sum to zero.

ghost_charts:
  paper: Figure 7, section 4
  group: 1. As in the paper
  plot: ghost_charts
  options: {word: 1 2 3 1 2 3}
  tables: []
  needs: [illustrations]
  caption: >-
    The charts of the b-ghost insertions: the inner disk, and a strip along each segment.

weyl_anomaly:
  paper: Figure 8, section 5.1
  group: 3. More on the paper's checks
  plot: lattice_size
  options: {title: Weyl anomaly}
  caption: >-
    The Weyl anomaly: the lattice determinant of each torus, as a ratio to the reference torus,
    against the flat torus and the Weyl action. Dashed lines continue fits of a/L^b to the larger half of the lattices. For the spectral
    rows the determinant is extrapolated in L.

torus_measure_determinant:
  paper: Figure 9, section 5.2
  group: 3. More on the paper's checks
  plot: torus_measure
  options: {maps: [[paper, with det $A$′]]}
  caption: >-
    The genus-1 string measure with the lattice determinant as its matter factor, against Dedekind's
    η, as a ratio to the torus with equal edges. On the left over the modulus τ, on the right over
    the edge lengths.

torus_one_point:
  paper: Figure 10, section 5.3
  group: 3. More on the paper's checks
  plot: one_point
  tables: &one_point [torus_one_point_holomorphic, torus_one_point_mixed]
  needs: *one_point
  caption: >-
    The torus one-point functions of ∂X∂X and ∂X∂̄X on the lattice, against their closed forms, for
    five ratios of edge lengths.

compact_boson:
  paper: Figure 11, section 5.4
  group: 3. More on the paper's checks
  plot: compact_boson
  tables: &bosons [compact_boson_g2, compact_boson_g3, compact_boson_g4, compact_boson_g5, compact_boson_g6]
  needs: *bosons
  caption: >-
    The compact boson's ratio Z(R₁)/Z(R₂) at genus 2 to 6: the lattice's winding sum against that of
    the period matrix.

igusa_chi10:
  paper: Figure 12, section 5.5
  group: 3. More on the paper's checks
  plot: family
  options: {quantity: '$|\langle bbb\rangle|^2$', ratio: true}
  caption: >-
    The genus-2 correlator of three b ghosts against Igusa's χ₁₀, as a ratio to the last surface of
    a family with eight edges of length ℓ.

genus2_measure_absolute:
  paper: Figure 13, section 5.5
  group: 3. More on the paper's checks
  plot: family
  options: {quantity: genus-2 integrand}
  caption: >-
    The genus-2 string integrand with its constant, against Igusa's formula and the Jacobian of Ω,
    on a family with eight edges of length ℓ.

igusa_chi18:
  paper: Figure 14, section 5.6
  group: 3. More on the paper's checks
  plot: family
  options: {quantity: '$|\langle b^6\rangle|^2$', ratio: true}
  caption: >-
    The genus-3 correlator of six b ghosts against Igusa's χ₁₈, as a ratio to the last surface of a
    family with fourteen edges of length ℓ.

spanning_tree:
  paper: Figure 15, appendix B
  group: 1. As in the paper
  plot: spanning_tree
  options: {word: 1 4 5 8 9 6 4 7 8 2 3 9 7 1 2 5 6 3}
  tables: []
  needs: [illustrations]
  caption: >-
    A spanning tree of a genus-2 graph, and the cycle that one more edge closes.

summary:
  group: 2. Summary
  latex: [check, method, points, max_error, tolerance, paper_error, passed]
  caption: >-
    The largest error of each check and method, beside its tolerance and the paper's figure.

torus_measure:
  group: 3. More on the paper's checks
  plot: torus_measure
  options: {maps: [[paper, paper's method], [spectral, spectral]]}
  caption: >-
    The genus-1 string measure from the ghosts on the disk, with its constant, against Dedekind's η,
    over the modulus τ and over the edge lengths.

torus_one_point_holomorphic:
  group: 3. More on the paper's checks
  plot: lattice_size
  options: {title: '$\langle :\!\partial X\partial X\!:\rangle$'}
  caption: >-
    The torus one-point function of ∂X∂X against its closed form, for five ratios of edge lengths.

torus_one_point_mixed:
  group: 3. More on the paper's checks
  plot: lattice_size
  options: {title: '$\langle :\!\partial X\bar\partial X\!:\rangle$'}
  caption: >-
    The mixed torus one-point function against 1/(2 Im τ), for five ratios of edge lengths.

compact_boson_g2:
  group: 3. More on the paper's checks
  plot: compact_boson
  caption: >-
    The compact boson's ratio Z(R₁)/Z(R₂) at genus 2: the lattice's T′ against the period matrix.
    For the spectral rows T′ is extrapolated in L.

compact_boson_g3:
  group: 3. More on the paper's checks
  plot: compact_boson
  caption: >-
    The compact boson's ratio Z(R₁)/Z(R₂) at genus 3: the lattice's T′ against the period matrix.
    For the spectral rows T′ is extrapolated in L.

compact_boson_g4:
  group: 3. More on the paper's checks
  plot: compact_boson
  caption: >-
    The compact boson's ratio Z(R₁)/Z(R₂) at genus 4: the lattice's T′ against the period matrix.
    For the spectral rows T′ is extrapolated in L.

compact_boson_g5:
  group: 3. More on the paper's checks
  plot: compact_boson
  caption: >-
    The compact boson's ratio Z(R₁)/Z(R₂) at genus 5: the lattice's T′ against the period matrix.
    For the spectral rows T′ is extrapolated in L.

compact_boson_g6:
  group: 3. More on the paper's checks
  plot: compact_boson
  caption: >-
    The compact boson's ratio Z(R₁)/Z(R₂) at genus 6: the lattice's T′ against the period matrix.
    For the spectral rows T′ is extrapolated in L.

genus2_measure:
  group: 3. More on the paper's checks
  plot: family
  options: {quantity: genus-2 integrand, ratio: true}
  caption: >-
    The genus-2 string integrand against Igusa's formula and the Jacobian of Ω, as a ratio to the
    last surface of a family with eight edges of length ℓ.

short_edges:
  group: 4. Past the paper
  plot: short_edges
  caption: >-
    The error of each method as all edges but one get short. The yardstick is a finer spectral
    solve, or Dedekind's η for the integrand of a torus.

genus2_normalisation:
  group: 4. Past the paper
  plot: absolute_measure
  caption: >-
    The genus-2 integrand with its absolute constant, against Igusa's formula, at random lengths on
    all nine graphs.

genus3_measure:
  group: 4. Past the paper
  plot: absolute_measure
  caption: >-
    The genus-3 integrand against χ₁₈ and the Jacobian of Ω, at random lengths on random graphs. The
    constant of the formula was found numerically.

determinant_g1:
  group: 4. Past the paper
  plot: determinant
  latex: &determinant [lattice_log_z, closed_form_log_z, absolute_difference, gamma, gamma_exact, alpha, alpha_exact]
  caption: >-
    The boson's log Z at genus 1: the lattice determinant, extrapolated in L, against the closed
    form. They differ by a constant that is linear in the genus.

determinant_g2:
  group: 4. Past the paper
  plot: determinant
  latex: *determinant
  caption: >-
    The boson's log Z at genus 2: the lattice determinant, extrapolated in L, against the closed
    form. They differ by a constant that is linear in the genus.

determinant_g3:
  group: 4. Past the paper
  plot: determinant
  latex: *determinant
  caption: >-
    The boson's log Z at genus 3: the lattice determinant, extrapolated in L, against the closed
    form. They differ by a constant that is linear in the genus.

determinant_g4:
  group: 4. Past the paper
  plot: determinant
  latex: *determinant
  caption: >-
    The boson's log Z at genus 4: the lattice determinant, extrapolated in L, against the closed
    form. They differ by a constant that is linear in the genus.

schottky:
  group: 4. Past the paper
  plot: schottky
  caption: >-
    Schottky's relation on the period matrices of random genus-4 surfaces. As a control, each matrix
    is also shifted at random.

special_curves:
  group: 4. Past the paper
  plot: categories
  options: {category: [curve], series: invariant, axis: curve}
  latex: [curve, invariant, numerical, analytic, relative_difference]
  caption: >-
    Two modular invariants of three curves glued from regular polygons, against their classical
    period matrices.

kontsevich_volumes:
  group: 4. Past the paper
  plot: volumes
  latex: [genus, cells, numerical, analytic]
  caption: >-
    Kontsevich's volume of moduli space, summed over the cells as an exact fraction, against
    Witten's 1/(24^g g!).

integrand_invariance:
  group: 4. Past the paper
  plot: categories
  options: {category: [choice], series: genus, axis: choice that is changed}
  caption: >-
    The change in the string integrand at genus 4 and 5 when one arbitrary choice is made
    differently.

degenerations:
  group: 4. Past the paper
  plot: degenerations
  latex: [genus, kind, scale, numerical, analytic]
  caption: >-
    The string integrand as a cycle is pinched, as a density in the logarithm of the plumbing
    parameter q. The tachyon makes it grow with the exponent −2.

puncture_separations:
  group: 4. Past the paper
  plot: categories
  options: {category: [genus, punctures], series: against, axis: '$(g,n)$'}
  caption: >-
    The separation ‖E‖ of two punctures, from the energy of charges on the seams, against |z − w| on
    spheres, θ₁ on tori, the prime form at genus 2, and two exact values.

determinant_direct:
  group: 4. Past the paper
  plot: categories
  options: {category: [genus], axis: genus}
  caption: >-
    log Z from the determinant of the spectral method, against the closed form in theta functions.

polyakov_measure:
  group: 4. Past the paper
  plot: categories
  options: {category: [genus, punctures], axis: '$(g,n)$'}
  caption: >-
    The string measure μ with its constant, against the textbook integrand times the Jacobian of the
    moduli in the edge lengths.

inverse_map:
  group: 4. Past the paper
  plot: categories
  options: {category: [target], axis: target}
  caption: >-
    Surfaces that are found from their moduli and perimeters and then solved again: the largest
    relative miss of each.

sphere_cells:
  group: 4. Past the paper
  plot: sphere_cells
  needs: [inverse_map]
  caption: >-
    The cells of the moduli space of a sphere with punctures at 0, 1, ∞ and z. The larger ones are
    marked with the numbers of edges round those four faces.

plumbing_periods:
  route: plumbing
  group: 4. Past the paper
  plot: categories
  options: {category: [pairing], series: quantity, axis: pairing}
  caption: >-
    exp(2πiΩ) and the oscillator partition function from the mode matrix, against products over the
    Schottky group. The first two pairings have genus 2, the others genus 3.

liouville_crossing:
  route: plumbing
  group: 4. Past the paper
  plot: crossing
  caption: >-
    Liouville theory at c = 25 in the theta channel against the dumbbell channel, on the same
    surfaces, as the level of the blocks grows.

block_identities:
  route: plumbing
  group: 4. Past the paper
  plot: categories
  options: {category: [surface], series: against, axis: "(genus, punctures)"}
  caption: >-
    Virasoro blocks from the contraction, against Zamolodchikov's recursion and against the closed
    forms of the free boson.

crossing_kernels:
  route: blocks
  group: 4. Past the paper
  plot: categories
  options: {category: [c], series: kernel, axis: "central charge $c$"}
  caption: >-
    A Virasoro block from Zamolodchikov's recursion, against the integral of a crossing kernel times
    the blocks of the other channel, at random momenta and moduli.

correlator_crossing:
  route: plumbing
  group: 4. Past the paper
  plot: categories
  options: {category: [surface], series: c, axis: "(genus, punctures)"}
  caption: >-
    Correlators of Liouville theory in two channels of one surface, at three central charges.

ising_spin_structures:
  route: plumbing
  group: 4. Past the paper
  plot: categories
  options: {category: [surface], axis: "the channels of genus 3, and the plane"}
  caption: >-
    The Ising model from its three primaries, against the sum over spin structures at genus 3, and
    against the closed form for four spins.

ribbon_correlators:
  route: plumbing of ribbon graphs
  group: 4. Past the paper
  plot: categories
  options: {category: [surface], series: correlator, axis: "(genus, faces)"}
  caption: >-
    Correlators on the disks of random ribbon graphs, from a plumbing of each, against theta
    functions on the graph's own surface. Liouville theory is compared between two Schottky groups.

theories_on_graphs:
  group: 4. Past the paper
  plot: theories_on_graphs
  needs: [ribbon_correlators]
  caption: >-
    The partition functions of the Ising model and of Liouville theory, over the free boson's to the
    power c, as one edge of the paper's graphs grows. The Ising model is beside its spin structures.

super_crossing:
  route: plumbing
  group: 4. Past the paper
  plot: categories
  options: {category: [identity], axis: identity}
  caption: >-
    The blocks of a free superfield against theta functions, in each even spin structure of genus 2.
    N = 1 Liouville theory at four points in two channels, for each choice of sectors, and at genus 2
    in two Schottky groups, for each spin structure.

spin_structures:
  group: 4. Past the paper
  plot: spin_structures
  needs: [super_crossing]
  caption: >-
    The partition function of N = 1 Liouville theory in each of the sixteen spin structures, over
    their mean, as one edge of the paper's graph of genus 2 grows.

lattices:
  route: plumbing
  group: 4. Past the paper
  plot: categories
  options: {category: [identity], axis: identity}
  caption: >-
    Random two-tori against their T-duals at genus 2, and four operators with momentum and winding
    against the closed form, in two channels. The lattices of E8 × E8 and Spin(32)/Z2 agree on a curve
    of genus 4, and must differ on one of genus 5.

modular_integrals:
  route: quadrature
  group: 4. Past the paper
  plot: categories
  options: {category: [integrand], axis: integrand}
  caption: >-
    Integrals over the moduli of the torus, against closed forms and against sums over states.

vacuum_energies:
  group: 4. Past the paper
  plot: vacuum_energies
  needs: [modular_integrals]
  caption: >-
    The vacuum energy of the O(16) × O(16) string on a circle, for each unit of volume. The dashed
    line is its value in ten dimensions.

hyperbolic_surfaces:
  route: plumbing
  group: 4. Past the paper
  plot: categories
  options: {category: [surface], series: quantity, axis: surface}
  caption: >-
    The systoles and the lowest eigenvalues of three curves, from their period matrices, against the
    known values. The heat trace and the determinant are set against Selberg's trace formula.

hyperbolic_family:
  group: 4. Past the paper
  plot: hyperbolic_family
  needs: [hyperbolic_surfaces]
  caption: >-
    The three shortest closed geodesics and the first eigenvalue of the Laplacian, at the curvature
    −1, as one edge of the paper's graph of genus 2 grows.

kawazumi_zhang:
  group: 4. Past the paper
  plot: categories
  options: {category: [genus], series: against, axis: genus}
  caption: >-
    The invariant φ from the seams, against Pioline's series at genus 2, and against another graph
    of the same curve at higher genus.

faltings_delta:
  group: 4. Past the paper
  plot: categories
  options: {category: [genus], series: against, axis: genus}
  caption: >-
    Faltings's δ against the closed forms at genus 1 and 2. At genus 3 the other side is Wilms's
    formula, a Monte Carlo mean, and the difference is that of its error.

green_function:
  group: 4. Past the paper
  plot: green_function
  tables: []
  needs: [illustrations]
  options: {word: 1 2 3 4 1 2 3 4, source: [0.75, 0.3]}
  caption: >-
    The Arakelov Green function of the Bolza curve on its glued disk. The source lies beside one
    seam, and is felt across it.

moduli_integrals:
  group: 5. Integrals and amplitudes
  plot: circle_amplitudes
  latex: [genus, observable, estimate, error, exact, samples]
  caption: >-
    Volumes and amplitudes, summed over ribbon-graph cells, against exact values or a second
    numerical route. The error is one standard error. The figure shows the circle amplitudes against
    the radius R.

moduli_convergence:
  group: 5. Integrals and amplitudes
  plot: convergence
  needs: [moduli_integrals]
  caption: >-
    The estimates of the volumes and of the two-loop amplitude as samples accumulate, with one
    standard error.

moduli_cells:
  group: 5. Integrals and amplitudes
  plot: cells
  needs: [moduli_integrals]
  latex: [observable, word, automorphisms, share, error]
  caption: >-
    The share of each of the nine genus-2 cells in the volume and in the two-loop amplitude.

moduli_diagnostics:
  group: 5. Integrals and amplitudes
  needs: [moduli_integrals]
  caption: >-
    For each integral: its systematic error, the samples that failed, the effective sample size, and
    the share of the heaviest sample.

amplitudes:
  group: 5. Integrals and amplitudes
  plot: amplitudes
  latex: [amplitude, genus, punctures, parameter, estimate, estimate_im, error, exact, exact_im, samples]
  options:
    title: tachyons, vertices and integrals over moduli space
    rows: (?!c1|gravitons|mass_shift|type0b|minimal_string$|complex_liouville|.*_gravity).*
  caption: >-
    Tachyon amplitudes, string vertices, volumes and Hodge integrals: the relative standard error of
    each, and its distance from the known value.

errors_c1_scattering: &family_of_amplitudes
  group: 5. Integrals and amplitudes
  plot: amplitudes
  tables: [amplitudes]
  needs: [amplitudes]
  options: {title: scattering in the $c=1$ string, rows: c1_.to.}
  caption: >-
    The S-matrix of the c = 1 string: the relative standard error of each element, and its distance
    from the matrix model.

errors_c1_free_energy:
  <<: *family_of_amplitudes
  options: {title: free energies of the $c=1$ string, rows: 'c1_(graphs_)?R.*'}
  caption: >-
    The free energies of the c = 1 string: the relative standard error of each, and its distance
    from the matrix model.

errors_superstrings:
  <<: *family_of_amplitudes
  options: {title: superstrings, rows: gravitons.*|mass_shift|type0b}
  caption: >-
    Gravitons of the type II string and tachyons of type 0B: the relative standard error of each
    amplitude, and its distance from the known value, where there is one.

virasoro_shapiro:
  group: 5. Integrals and amplitudes
  plot: virasoro_shapiro
  tables: [amplitudes]
  needs: [amplitudes]
  caption: >-
    The amplitude of four tachyons, summed over ribbon graphs, against the formula of Virasoro and
    Shapiro, along the line e₁₃ = e₁₄.

quartic_region:
  group: 5. Integrals and amplitudes
  plot: quartic_region
  needs: [amplitudes]
  caption: >-
    The region of the quartic vertex of closed string field theory, for punctures at 0, 1, ∞ and z.
    Feynman diagrams of the cubic vertex cover the rest.

c1_string:
  group: 5. Integrals and amplitudes
  plot: c1_string
  tables: [amplitudes]
  needs: [amplitudes]
  caption: >-
    The two-loop free energy of the c = 1 string on a circle of radius R, from the worldsheet,
    against the matrix model.

c1_scattering:
  group: 5. Integrals and amplitudes
  plot: c1_scattering
  tables: [amplitudes]
  needs: [amplitudes]
  caption: >-
    The S-matrix of the c = 1 string from the worldsheet (points), against the matrix model (lines).
    The amplitude is A = i W ∏ω, in units of μ. The upper row has imaginary energies ω = ik.

c1_three_loops:
  group: 5. Integrals and amplitudes
  plot: c1_string
  tables: [amplitudes]
  needs: [amplitudes]
  options: {genus: 3}
  caption: >-
    The three-loop free energy of the c = 1 string on a circle of radius R, from plumbed surfaces,
    against the matrix model.

c1_four_loops:
  group: 5. Integrals and amplitudes
  plot: c1_string
  tables: [amplitudes]
  needs: [amplitudes, c1_g4]
  options: {genus: 4}
  caption: >-
    The four-loop free energy of the c = 1 string on a circle of radius R, from plumbed surfaces,
    against the matrix model.

gravitons:
  group: 5. Integrals and amplitudes
  plot: gravitons
  tables: [amplitudes]
  needs: [amplitudes]
  caption: >-
    Four gravitons of the type II string at a right angle, t = u = −s/2, at one and two loops
    (points). The broken lines are the expansions at low energy, and the solid one is unitarity.

minimal_volumes:
  group: 5. Integrals and amplitudes
  plot: minimal_volumes
  tables: [amplitudes]
  needs: [amplitudes]
  caption: >-
    Quantum volumes of the Virasoro minimal string from the worldsheet (points), against their
    polynomials (lines), as functions of a momentum and of the central charge.

minimal_ratios:
  group: 5. Integrals and amplitudes
  plot: minimal_ratios
  tables: [amplitudes]
  needs: [amplitudes]
  options:
    strings:
      minimal_string: Virasoro minimal string
      complex_liouville: complex Liouville string
      pure_gravity: minimal gravity
      lee_yang_gravity: minimal gravity
      ising_gravity: minimal gravity
      c1_thermal: thermal $c=1$
  caption: >-
    The minimal strings over their exact values, by genus and number of punctures, with one standard
    error. The first two spaces have one modulus, and go by quadrature.

tiles:
  group: 5. Integrals and amplitudes
  plot: tiles
  tables: []
  needs: [illustrations]
  caption: >-
    The tiles of the plumbing chart. Left: the three channels of a sphere with punctures at 0, 1, ∞
    and x. Right: the torus with one puncture, whose tile is the usual fundamental domain.

surfaces:
  group: 6. Your surfaces
  latex: [name, genus, error_estimate, log_z, integrand]
  caption: >-
    The period matrix, log Z and the string integrand of each surface in your table.
