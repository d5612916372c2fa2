# Solved surfaces, matrices and lists of graphs, which the checks share.


rule solve_paper:
    output:
        "results/cache/{family}.paper.npz",
    log:
        "results/logs/{family}.paper.log",
    group:
        if_grouped("caches")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        family=lambda wildcards: settings["families"][wildcards.family],
        code=code_of("caches/solve_paper"),
    script:
        "../../scripts/caches/solve_paper.py"


rule solve_spectral:
    output:
        "results/cache/{family}.spectral.npz",
    log:
        "results/logs/{family}.spectral.log",
    group:
        if_grouped("caches")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        family=lambda wildcards: settings["families"][wildcards.family],
        code=code_of("caches/solve_spectral"),
    script:
        "../../scripts/caches/solve_spectral.py"


rule lattice_bosons:
    output:
        "results/cache/{family}.bosons.npz",
    log:
        "results/logs/{family}.bosons.log",
    group:
        if_grouped("caches")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        family=lambda wildcards: settings["families"][wildcards.family],
        code=code_of("caches/lattice_bosons"),
    script:
        "../../scripts/caches/lattice_bosons.py"


rule list_graphs:
    output:
        "results/cache/graphs_g{genus}.npz",
    log:
        "results/logs/graphs_g{genus}.log",
    benchmark:
        "results/benchmarks/graphs_g{genus}.tsv"
    group:
        if_grouped("caches")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards: 2000 if wildcards.genus == "4" else 300,
        runtime=lambda wildcards: 30 if wildcards.genus == "4" else 5,
    params:
        code=code_of("caches/list_graphs"),
    script:
        "../../scripts/caches/list_graphs.py"


rule genus4_graphs:
    """Opt in: list all 1,349,005 graphs of genus 4."""
    input:
        "results/cache/graphs_g4.npz",
