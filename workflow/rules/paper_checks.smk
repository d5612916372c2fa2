# The checks of the paper's section 5, and its table 1. A check's inputs are the arguments of its
# function, so each rule after the first only names its files and that function.


rule weyl_anomaly:
    input:
        **cached("tori", "paper", "spectral", "bosons"),
    output:
        "results/tables/weyl_anomaly.csv",
    log:
        "results/logs/weyl_anomaly.log",
    group:
        if_grouped("tables")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        call=call("paper.weyl.weyl_anomaly", **settings["weyl_anomaly"]),
    script:
        "../../scripts/tables/tabulate.py"


use rule weyl_anomaly as graph_counts with:
    input:
        graphs=graph_lists(settings["graphs"]["highest_genus"]),
    output:
        "results/tables/graph_counts.csv",
    log:
        "results/logs/graph_counts.log",
    params:
        call=call("paper.graph_sums.graph_counts"),


use rule weyl_anomaly as torus_one_point with:
    input:
        **cached("tori", "paper", "spectral", "bosons"),
    output:
        "results/tables/torus_one_point_{operator}.csv",
    log:
        "results/logs/torus_one_point_{operator}.log",
    wildcard_constraints:
        operator="holomorphic|mixed",
    params:
        call=lambda wildcards: call(
            "paper.one_point.torus_one_point",
            operator=wildcards.operator,
            **settings["torus_one_point"],
        ),


use rule weyl_anomaly as compact_boson with:
    input:
        **cached("equal_g{genus}", "paper", "spectral", "bosons"),
    output:
        "results/tables/compact_boson_g{genus}.csv",
    log:
        "results/logs/compact_boson_g{genus}.log",
    params:
        call=call("paper.compact_boson.compact_boson", **settings["compact_boson"]),


use rule weyl_anomaly as igusa_chi10 with:
    input:
        **cached("long_edge_g2", "paper", "spectral"),
    output:
        "results/tables/igusa_chi10.csv",
    log:
        "results/logs/igusa_chi10.log",
    params:
        call=call("paper.igusa.igusa_form", **settings["igusa_chi10"]),


use rule weyl_anomaly as genus2_measure_absolute with:
    input:
        **cached("long_edge_g2", "paper", "spectral"),
    output:
        "results/tables/genus2_measure_absolute.csv",
    log:
        "results/logs/genus2_measure_absolute.log",
    params:
        call=call("paper.igusa.measure_along_family"),


use rule weyl_anomaly as genus2_measure with:
    input:
        table="results/tables/genus2_measure_absolute.csv",
    output:
        "results/tables/genus2_measure.csv",
    log:
        "results/logs/genus2_measure.log",
    params:
        call=call("paper.igusa.ratios_to_last"),


use rule weyl_anomaly as igusa_chi18 with:
    input:
        **cached("long_edge_g3", "paper", "spectral"),
    output:
        "results/tables/igusa_chi18.csv",
    log:
        "results/logs/igusa_chi18.log",
    params:
        call=call("paper.igusa.igusa_form", **settings["igusa_chi18"]),


rule torus_measure_chunk:
    output:
        "results/cache/torus_measure/{chunk}.npz",
    log:
        "results/logs/torus_measure/{chunk}.log",
    benchmark:
        "results/benchmarks/torus_measure/{chunk}.tsv"
    priority: 2
    group:
        if_grouped("chunks")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=minutes(0.1 * settings["torus_measure"]["chunk_points"]),
    params:
        function="grid_chunk",
        grid=without(settings["torus_measure"], "smallest_ratio"),
        code=code_of("caches/torus_chunk"),
    script:
        "../../scripts/caches/torus_chunk.py"


use rule torus_measure_chunk as torus_spectral_chunk with:
    output:
        "results/cache/torus_spectral/{chunk}.npz",
    log:
        "results/logs/torus_spectral/{chunk}.log",
    benchmark:
        "results/benchmarks/torus_spectral/{chunk}.tsv"
    params:
        function="spectral_chunk",
        grid=without(settings["torus_measure"], "smallest_ratio", "summary_edge"),
        code=code_of("caches/torus_chunk"),


rule torus_measure:
    input:
        chunks=torus_chunks("torus_measure") + torus_chunks("torus_spectral"),
    output:
        "results/tables/torus_measure.csv",
    log:
        "results/logs/torus_measure.log",
    group:
        if_grouped("tables")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=15,
    params:
        sites=settings["torus_measure"]["sites"],
        smallest_ratio=settings["torus_measure"]["smallest_ratio"],
        code=code_of("tables/gather_tori"),
    script:
        "../../scripts/tables/gather_tori.py"


use rule weyl_anomaly as torus_measure_determinant with:
    input:
        chunks=torus_chunks("torus_measure"),
    output:
        "results/tables/torus_measure_determinant.csv",
    log:
        "results/logs/torus_measure_determinant.log",
    params:
        call=call("paper.torus_measure.with_determinant"),
