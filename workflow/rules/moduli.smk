# Integrals over moduli space: a pilot for each sampler, chunks of samples, and the estimates.


rule moduli_pilot:
    input:
        unpack(sampler_blocks),
    output:
        "results/cache/moduli/{sampler}.proposal.npz",
    log:
        "results/logs/moduli/{sampler}.pilot.log",
    benchmark:
        "results/benchmarks/moduli/{sampler}.pilot.tsv"
    priority: 1
    group:
        if_grouped("pilots")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: sampling_minutes(wildcards, "pilot"),
    params:
        sampler=sampler_arguments,
        draws=lambda wildcards: SAMPLERS[wildcards.sampler]["pilot"],
        seed=sampler_seed,
        code=lambda wildcards: code_of("caches/moduli_pilot", *checked_code(wildcards.sampler)),
    script:
        "../../scripts/caches/moduli_pilot.py"


rule moduli_chunk:
    input:
        unpack(sampler_blocks),
        unpack(sampler_proposal),
    output:
        "results/cache/moduli/{sampler}/{chunk}.npz",
    log:
        "results/logs/moduli/{sampler}/{chunk}.log",
    benchmark:
        "results/benchmarks/moduli/{sampler}/{chunk}.tsv"
    group:
        if_grouped("chunks")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards: 1000 + SAMPLERS[wildcards.sampler]["chunk_samples"] // 100,
        runtime=lambda wildcards: sampling_minutes(wildcards, "chunk_samples"),
    params:
        sampler=sampler_arguments,
        draws=lambda wildcards: SAMPLERS[wildcards.sampler]["chunk_samples"],
        pilot=inner_pilot,
        seed=sampler_seed,
        code=lambda wildcards: code_of("caches/moduli_chunk", *checked_code(wildcards.sampler)),
    script:
        "../../scripts/caches/moduli_chunk.py"


rule moduli_quadrature:
    output:
        "results/cache/moduli/{measure}_g1.npz",
    log:
        "results/logs/moduli/{measure}_g1.log",
    wildcard_constraints:
        measure="siegel|string",
    group:
        if_grouped("caches")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        arguments=quadrature_arguments,
        code=code_of("caches/moduli_quadrature"),
    script:
        "../../scripts/caches/moduli_quadrature.py"


rule moduli_references:
    output:
        "results/cache/moduli/references.npz",
    log:
        "results/logs/moduli/references.log",
    group:
        if_grouped("caches")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=minutes(1e-5 * settings["moduli_integrals"]["reference_points"]),
    params:
        chi10_cut=settings["moduli_integrals"]["chi10_cut"],
        points=settings["moduli_integrals"]["reference_points"],
        seed=settings["moduli_integrals"]["seed"],
        code=code_of("caches/moduli_references"),
    script:
        "../../scripts/caches/moduli_references.py"


rule moduli_integrals:
    input:
        **chunks_of(*VOLUMES),
        siegel_g1="results/cache/moduli/siegel_g1.npz",
        string_g1="results/cache/moduli/string_g1.npz",
        references="results/cache/moduli/references.npz",
    output:
        integrals="results/tables/moduli_integrals.csv",
        diagnostics="results/tables/moduli_diagnostics.csv",
        convergence="results/tables/moduli_convergence.csv",
        cells="results/tables/moduli_cells.csv",
    log:
        "results/logs/moduli_integrals.log",
    group:
        if_grouped("tables")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500 + sample_count(VOLUMES) // 1000,
        runtime=minutes(1.5e-4 * sample_count(VOLUMES)),
    params:
        radii=settings["moduli_integrals"]["radii"],
        code=code_of("tables/moduli_integrals"),
    script:
        "../../scripts/tables/moduli_integrals.py"
