# The checks that the paper does not make.


use rule weyl_anomaly as short_edges with:
    input:
        [],
    output:
        "results/tables/short_edges.csv",
    log:
        "results/logs/short_edges.log",
    params:
        call=call("geometry.short_edges.short_edges", **settings["short_edges"]),


use rule weyl_anomaly as genus2_normalisation with:
    input:
        **cached("random_g2", "spectral"),
    output:
        "results/tables/genus2_normalisation.csv",
    log:
        "results/logs/genus2_normalisation.log",
    params:
        call=call("paper.igusa.absolute_measure"),


use rule weyl_anomaly as genus3_measure with:
    input:
        **cached("random_g3", "spectral"),
    output:
        "results/tables/genus3_measure.csv",
    log:
        "results/logs/genus3_measure.log",
    params:
        call=call("paper.igusa.absolute_measure"),


use rule weyl_anomaly as determinant with:
    input:
        **cached("lattices_g{genus}", "spectral", "bosons"),
        genus1_spectral="results/cache/lattices_g1.spectral.npz",
        genus1_bosons="results/cache/lattices_g1.bosons.npz",
        genus2_spectral="results/cache/lattices_g2.spectral.npz",
        genus2_bosons="results/cache/lattices_g2.bosons.npz",
    output:
        "results/tables/determinant_g{genus}.csv",
    log:
        "results/logs/determinant_g{genus}.log",
    params:
        call=call("geometry.log_z.determinant"),


use rule weyl_anomaly as schottky with:
    input:
        **cached("random_g4", "spectral"),
    output:
        "results/tables/schottky.csv",
    log:
        "results/logs/schottky.log",
    params:
        call=call("geometry.period_matrices.schottky", **settings["schottky"]),


use rule weyl_anomaly as special_curves with:
    input:
        [],
    output:
        "results/tables/special_curves.csv",
    log:
        "results/logs/special_curves.log",
    params:
        call=call("geometry.period_matrices.special_curves"),


use rule weyl_anomaly as kontsevich_volumes with:
    input:
        graphs=graph_lists(min(3, settings["graphs"]["highest_genus"])),
    output:
        "results/tables/kontsevich_volumes.csv",
    log:
        "results/logs/kontsevich_volumes.log",
    params:
        call=call("paper.graph_sums.kontsevich_volumes"),


use rule weyl_anomaly as integrand_invariance with:
    input:
        spectral=expand("results/cache/invariance_g{genus}.spectral.npz", genus=[4, 5]),
    output:
        "results/tables/integrand_invariance.csv",
    log:
        "results/logs/integrand_invariance.log",
    params:
        call=call("geometry.invariance.integrand_invariance"),


use rule weyl_anomaly as degenerations with:
    input:
        [],
    output:
        "results/tables/degenerations.csv",
    log:
        "results/logs/degenerations.log",
    params:
        call=call("geometry.degenerations.degenerations", **settings["degenerations"]),
