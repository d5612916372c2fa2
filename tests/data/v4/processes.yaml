version: 1
processes:
  mine: {amplitude: c1_amplitude, genus: 1, incoming: [0.5i], outgoing: [0.2i, 0.3i], chunks: 2, chunk_samples: 256, pilot: 6000}
  gravitons: {amplitude: graviton_amplitude, genus: 1, s: 0.3, t: -0.1, chunk_samples: 256, pilot: 6000}
  scan: {amplitude: minimal_string_volume, genus: 1, momenta: [0.3, 0.2], scan: {c: [25, 28]}, chunk_samples: 256, pilot: 4000}
moduli_integrals:
  samplers:
    siegel_g2: {pilot: 4000, chunks: 1, chunk_samples: 256}
amplitudes:
  samplers:
    tachyons_n4: {pilot: 4000, chunks: 1, chunk_samples: 256}
    gravitons_g2: {pilot: 20000, chunk_samples: 256}
