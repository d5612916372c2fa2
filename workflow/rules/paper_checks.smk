# The checks of the paper's section 5, and its table 1. Their scripts are in scripts/paper/.


use rule job as graph_counts with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/graph_counts", graphs=graph_lists(settings["graphs"]["highest_genus"])
            )
        ),
    output:
        table="results/tables/graph_counts.csv",
    log:
        "results/logs/graph_counts.log",


use rule job as weyl_anomaly with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/weyl_anomaly",
                settings["weyl_anomaly"],
                **cached("tori", "paper", "spectral", "bosons"),
            )
        ),
    output:
        table="results/tables/weyl_anomaly.csv",
    log:
        "results/logs/weyl_anomaly.log",


use rule job as torus_measure_chunk with:
    output:
        file="results/cache/torus_{method,measure|spectral}/{key}/{chunk}.npz",
    log:
        "results/logs/torus_{method}/{key}/{chunk}.log",
    priority: 2
    group:
        if_grouped("chunks")
    resources:
        mem_mb=500,
        runtime=minutes(0.1 * settings["torus_measure"]["chunk_points"]),
    params:
        command=torus_command,


use rule job as torus_measure with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/torus_measure",
                {key: settings["torus_measure"][key] for key in ("sites", "smallest_ratio")},
                chunks=torus_chunks("measure") + torus_chunks("spectral"),
            )
        ),
    output:
        table="results/tables/torus_measure.csv",
    log:
        "results/logs/torus_measure.log",


use rule job as torus_measure_determinant with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/torus_measure_determinant", chunks=torus_chunks("measure")
            )
        ),
    output:
        table="results/tables/torus_measure_determinant.csv",
    log:
        "results/logs/torus_measure_determinant.log",


use rule job as torus_one_point with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/torus_one_point",
                settings["torus_one_point"] | dict(wildcards),
                **cached("tori", "paper", "spectral", "bosons"),
            )
        ),
    output:
        table="results/tables/torus_one_point_{operator,holomorphic|mixed}.csv",
    log:
        "results/logs/torus_one_point_{operator}.log",


use rule job as compact_boson with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/compact_boson",
                settings["compact_boson"],
                **cached(f"equal_g{wildcards.genus}", "paper", "spectral", "bosons"),
            )
        ),
    output:
        table="results/tables/compact_boson_g{genus}.csv",
    log:
        "results/logs/compact_boson_g{genus}.log",


use rule job as igusa_chi10 with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/igusa_form",
                settings["igusa_chi10"],
                **cached("long_edge_g2", "paper", "spectral"),
            )
        ),
    output:
        table="results/tables/igusa_chi10.csv",
    log:
        "results/logs/igusa_chi10.log",


use rule job as genus2_measure with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/genus2_measure", **cached("long_edge_g2", "paper", "spectral")
            )
        ),
    output:
        absolute="results/tables/genus2_measure_absolute.csv",
        ratios="results/tables/genus2_measure.csv",
    log:
        "results/logs/genus2_measure.log",


use rule job as igusa_chi18 with:
    input:
        unpack(
            lambda wildcards: run(
                "paper/igusa_form",
                settings["igusa_chi18"],
                **cached("long_edge_g3", "paper", "spectral"),
            )
        ),
    output:
        table="results/tables/igusa_chi18.csv",
    log:
        "results/logs/igusa_chi18.log",
