# Solved surfaces, matrices and lists of graphs, which the checks share.

# What each kind of family needs beside the spectral method.
ON_LATTICES = {
    "tori": ["paper", "bosons"],
    "equal_edges": ["paper", "bosons"],
    "one_long_edge": ["paper"],
    "random_lattices": ["bosons"],
    "random_lengths": [],
}


for family, block in settings["families"].items():

    rule:
        name:
            f"solve_{family}"
        input:
            unpack(lambda wildcards, block=block: run("caches/solve_family", {"family": block})),
        output:
            **cached(family, "spectral", *ON_LATTICES[block["kind"]]),
        log:
            f"results/logs/solve_{family}.log",
        group:
            if_grouped("caches")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1500,
            runtime=10,
        params:
            command=command,
        shell:
            JOB


use rule job as list_graphs with:
    input:
        unpack(lambda wildcards: run("caches/list_graphs", {"genus": int(wildcards.genus)})),
    output:
        graphs="results/cache/graphs_g{genus}.npz",
    log:
        "results/logs/graphs_g{genus}.log",
    group:
        if_grouped("caches")
    resources:
        mem_mb=lambda wildcards: 2000 if wildcards.genus == "4" else 300,
        runtime=lambda wildcards: 30 if wildcards.genus == "4" else 5,


rule genus4_graphs:
    """Opt in: list all 1,349,005 graphs of genus 4."""
    input:
        "results/cache/graphs_g4.npz",
