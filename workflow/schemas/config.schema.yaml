$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  The config, after the defaults and a preset are merged in. config.yaml explains each key.
  The loader refuses any key that is not under `properties`, and requires each without a `default`.
  A bound in capitals is the constant of that name in strebel.support.limits.
type: object
properties:
  version: {type: integer, const: 1}
  preset: {type: [string, "null"]}
  checks: {type: array, items: {type: string}}
  illustrations: {type: boolean}
  surfaces: {type: [string, "null"]}
  surfaces_code_page: {type: string}
  families:
    type: object
    properties:
      tori:
        type: object
        properties:
          kind: {const: tori}
          ratios:
            type: array
            minItems: 2
            items: {type: array, minItems: 3, maxItems: 3, items: &count {type: integer, minimum: 1}}
          sites:
            type: array
            minItems: 4
            uniqueItems: true
            items: &sites {type: integer, minimum: 40, maximum: MAX_LATTICE_SITES, multipleOf: 2}
      equal_g2: &equal_edges
        type: object
        properties:
          kind: {const: equal_edges}
          genus: &genus {type: integer, minimum: 1, maximum: MAX_THETA_GENUS}
          edge: &edge {type: integer, minimum: 5}
          word: {type: [string, "null"], default: null}
          seed: {type: integer, minimum: 0, default: 0}
      equal_g3: *equal_edges
      equal_g4: *equal_edges
      equal_g5: *equal_edges
      equal_g6: *equal_edges
      long_edge_g2: &one_long_edge
        type: object
        properties:
          kind: {const: one_long_edge}
          word: {type: string}
          edges: {type: array, minItems: 2, items: *edge}
          sites: *sites
      long_edge_g3: *one_long_edge
      lattices_g1: &random_lattices
        type: object
        properties:
          kind: {const: random_lattices}
          genus: *genus
          count: {type: integer, minimum: 2, maximum: 30}
          sites: {type: integer, minimum: 800, maximum: MAX_LATTICE_SITES}
          seed: &seed {type: integer, minimum: 0}
      lattices_g2: *random_lattices
      lattices_g3: *random_lattices
      lattices_g4: *random_lattices
      random_g2: &random_lengths
        type: object
        properties:
          kind: {const: random_lengths}
          genus: *genus
          count: *count
          smallest_ratio: &ratio {type: number, minimum: MIN_EDGE_RATIO, maximum: 1}
          seed: *seed
      random_g3: *random_lengths
      random_g4: *random_lengths
      invariance_g4: *random_lengths
      invariance_g5: *random_lengths
  graphs:
    type: object
    properties:
      highest_genus: {type: integer, minimum: 1, maximum: MAX_ENUMERATED_GENUS}
  weyl_anomaly: &at_one_size
    type: object
    properties:
      summary_sites: *sites
  torus_one_point: *at_one_size
  torus_measure:
    type: object
    properties:
      sites: *sites
      shortest_edge: {type: integer, minimum: 3}
      step: *count
      chunk_points: *count
      summary_edge: *count
      smallest_ratio: *ratio
  compact_boson:
    type: object
    properties:
      radii: &radii
        type: array
        minItems: 1
        uniqueItems: true
        items: &radius {type: number, minimum: 0.1, maximum: 10}
      reference_radius: *radius
  igusa_chi10:
    type: object
    properties:
      points:
        type: array
        minItems: 3
        maxItems: 3
        uniqueItems: true
        items: &point
          {type: array, minItems: 2, maxItems: 2, items: {type: number, minimum: -1, maximum: 1}}
  igusa_chi18:
    type: object
    properties:
      points: {type: array, minItems: 6, maxItems: 6, uniqueItems: true, items: *point}
  short_edges:
    type: object
    properties:
      words: {type: array, minItems: 1, items: {type: string}}
      sites: *sites
      edges: {type: array, minItems: 1, items: *edge}
      ratios: {type: array, minItems: 1, items: *ratio}
  schottky:
    type: object
    properties:
      perturbations: {type: array, items: &fraction {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}}
  degenerations:
    type: object
    properties:
      genera: {type: array, minItems: 1, items: {type: integer, minimum: 2, maximum: MAX_THETA_GENUS}}
      scales: {type: array, minItems: 2, uniqueItems: true, items: *ratio}
      seed: *seed
  puncture_separations: &random_surfaces
    type: object
    properties:
      count: *count
      smallest_ratio: *ratio
      seed: *seed
  polyakov_measure: *random_surfaces
  determinant_direct:
    type: object
    properties:
      count: *count
  inverse_map:
    type: object
    properties:
      count: *count
      seed: *seed
      perimeters:
        type: array
        minItems: 1
        maxItems: 3
        uniqueItems: true
        items: {type: array, minItems: 4, maxItems: 4, items: {type: number, minimum: 0.1, maximum: 100}}
  plumbing_periods:
    type: object
    properties:
      count: *count
      largest_q: {type: number, minimum: 1.0e-6, maximum: 0.03} # Schottky's products slow down
      seed: *seed
  liouville_crossing:
    type: object
    properties:
      count: *count
      seed: *seed
      blocks: &blocks
        type: object
        properties:
          level: {type: integer, minimum: 2, maximum: MAX_BLOCK_LEVEL}
          step: {type: number, minimum: 0.15, maximum: 0.5}
  block_identities:
    type: object
    properties:
      level: &level {type: integer, minimum: 1, maximum: MAX_BLOCK_LEVEL}
      largest_q: &largest_q {type: number, minimum: 1.0e-6, maximum: 0.1}
      seed: *seed
  crossing_kernels:
    type: object
    properties:
      charges: {type: array, minItems: 1, items: {type: number, minimum: 5, maximum: 200}}
      count: *count
      seed: *seed
  correlator_crossing:
    type: object
    properties:
      charges: {type: array, minItems: 1, items: {type: number, minimum: MIN_LIOUVILLE_C}}
      tolerance: *fraction
      seed: *seed
  ising_spin_structures:
    type: object
    properties: {level: *level, sphere_level: *level, largest_q: *largest_q, seed: *seed}
  ribbon_correlators:
    type: object
    properties:
      spaces:
        type: array
        items:
          type: array
          minItems: 2
          maxItems: 2
          items: {type: integer, minimum: 0, maximum: MAX_PLUMBED_GENUS}
      count: *count
      smallest_ratio: *ratio
      tolerance: {type: number, exclusiveMinimum: 0, maximum: 0.01}
      seed: *seed
  lattices:
    type: object
    properties: {count: *count, seed: *seed}
  modular_integrals:
    type: object
    properties:
      radii: &circles {type: array, minItems: 1, items: {type: number, minimum: 0.01, maximum: 100}}
      tori: {type: array, items: {type: array, minItems: 4, maxItems: 4, items: {type: number}}}
  vacuum_energies:
    type: object
    properties: {radii: *circles}
  hyperbolic_surfaces:
    type: object
    properties:
      curves: {type: array, minItems: 1, items: {enum: [Bolza, Klein, Bring]}}
      count: {type: integer, minimum: 0}
      seed: *seed
  hyperbolic_family:
    type: object
    properties:
      word: {type: string}
      points: {type: integer, minimum: 2}
      longest: {type: number, exclusiveMinimum: 1, maximum: 1.0e+4}
  super_crossing:
    type: object
    properties:
      c: &super_charge {type: number, minimum: MIN_SUPER_LIOUVILLE_C, maximum: MAX_LIOUVILLE_C}
      word: {type: [string, 'null']}
      tolerance: {type: number, exclusiveMinimum: 0, maximum: 0.01}
      seed: *seed
  spin_structures:
    type: object
    properties:
      c: *super_charge
      word: {type: string}
      points: {type: integer, minimum: 2}
      longest: {type: number, exclusiveMinimum: 1, maximum: 1.0e+4}
  theories_on_graphs:
    type: object
    properties:
      words: {type: array, minItems: 1, items: {type: string}}
      points: {type: integer, minimum: 2}
      longest: {type: number, exclusiveMinimum: 1, maximum: 1.0e+4}
      tolerance: *fraction
  kawazumi_zhang:
    type: object
    properties:
      count: *count
      genera: &curve_genera {type: array, items: {type: integer, minimum: 2, maximum: 8}}
      seed: *seed
  faltings_delta:
    type: object
    properties: {count: *count, wilms_points: {type: integer, minimum: 256}, seed: *seed}
  smallest_phi:
    type: object
    properties: {genera: *curve_genera, starts: *count, seed: *seed}
  moduli_integrals:
    type: object
    properties:
      seed: *seed
      radii: *radii
      max_im_tau: {type: number, minimum: MIN_IM_TAU_CUT, maximum: MAX_IM_TAU_CUT}
      chi10_cut: {type: number, minimum: 0.01, exclusiveMaximum: 1}
      quadrature_tolerance: *fraction
      reference_points: *count
      samplers:
        type: object
        description: The names, and the keys of each, are those of workflow/amplitudes.yaml.
        additionalProperties:
          type: object
          properties: &sizes
            pilot: *count
            chunks: *count
            chunk_samples: &draws {type: integer, minimum: 2, maximum: 1000000}
            tolerance: *fraction
  amplitudes:
    type: object
    properties:
      seed: *seed
      exponents:
        type: array
        uniqueItems: true
        items: {type: number, exclusiveMinimum: -2, exclusiveMaximum: 0}
      quartic_tolerance: {type: number, minimum: 1.0e-10, maximum: 1.0e-2}
      radii: *radii
      blocks: *blocks
      audit_blocks: *blocks
      samplers:
        type: object
        additionalProperties:
          type: object
          properties:
            <<: *sizes
            chunks: {type: integer, minimum: 0}
            radii: *radii
            energies:
              type: array
              minItems: 1
              uniqueItems: true
              items: {type: number, exclusiveMinimum: 0, maximum: MAX_REAL_ENERGY}
  processes:
    type: object
    additionalProperties:
      type: object
      description: The other keys are the arguments of the amplitude.
      properties: {pilot: *count, chunks: *count, chunk_samples: *draws, seed: *seed}
      additionalProperties: {}
  ceilings:
    type: object
    description: The names of the integrals are those of the defaults.
    additionalProperties: {type: number, exclusiveMinimum: 0}
  tolerances:
    type: object
    description: The names of the checks, and their methods, are those of the defaults.
    additionalProperties:
      type: object
      additionalProperties: {type: number, minimum: 0}
