# Integrals over moduli space: a pilot for each sampler, chunks of samples, and the volumes.

VOLUME_SECONDS = estimating_seconds(VOLUMES, 5e-5)


use rule job as moduli_pilot with:
    output:
        file="results/cache/moduli/{sampler}.{key}.proposal.npz",
    log:
        "results/logs/moduli/{sampler}.{key}.pilot.log",
    priority: 1
    group:
        if_grouped("pilots")
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: drawing_minutes(wildcards.sampler, 0),
    params:
        command=pilot_command,


use rule job as moduli_chunk with:
    input:
        proposal_of,
    output:
        file="results/cache/moduli/{sampler}/{key}/{chunk}.npz",
    log:
        "results/logs/moduli/{sampler}/{key}/{chunk}.log",
    priority: 1
    group:
        if_grouped("chunks")
    resources:
        mem_mb=lambda wildcards: chunk_memory(wildcards.sampler) + 1000 * (wildcards.chunk == "0"),
        runtime=lambda wildcards: drawing_minutes(
            wildcards.sampler, SAMPLERS[wildcards.sampler].chunk_samples, wildcards.chunk == "0"
        ),
    params:
        command=chunk_command,


use rule job as moduli_quadrature with:
    input:
        unpack(
            lambda wildcards: run(
                "caches/moduli_quadrature", quadrature_arguments(wildcards.measure)
            )
        ),
    output:
        file="results/cache/moduli/{measure,siegel|string}_g1.npz",
    log:
        "results/logs/moduli/{measure}_g1.log",
    group:
        if_grouped("caches")


use rule job as moduli_references with:
    input:
        unpack(
            lambda wildcards: run(
                "caches/moduli_references",
                {
                    key: settings["moduli_integrals"][key]
                    for key in ("chi10_cut", "reference_points", "seed")
                },
            )
        ),
    output:
        file="results/cache/moduli/references.npz",
    log:
        "results/logs/moduli/references.log",
    group:
        if_grouped("caches", 1e-5 * settings["moduli_integrals"]["reference_points"])
    resources:
        mem_mb=500,
        runtime=minutes(1e-5 * settings["moduli_integrals"]["reference_points"]),


use rule job as moduli_integrals with:
    input:
        unpack(
            lambda wildcards: run(
                "tables/moduli_integrals",
                {"radii": settings["moduli_integrals"]["radii"]},
                chunks=[chunk for name in VOLUMES for chunk in sampling.chunks(name)],
                tori=expand("results/cache/moduli/{measure}_g1.npz", measure=["siegel", "string"]),
                references="results/cache/moduli/references.npz",
            )
        ),
    output:
        integrals=table("moduli_integrals"),
        diagnostics=table("moduli_diagnostics"),
        histories=table("moduli_convergence"),
        cells=table("moduli_cells"),
    log:
        "results/logs/moduli_integrals.log",
    group:
        if_grouped("tables", VOLUME_SECONDS)
    resources:
        mem_mb=max(map(chunk_memory, VOLUMES)),
        runtime=minutes(VOLUME_SECONDS),


# List the samples and pilots that the config does not use.
use rule local_job as unused with:
    log:
        "results/logs/unused.log",
    localrule: True
    params:
        command=lambda wildcards: listing_command(delete=False),


use rule local_job as delete_unused with:
    log:
        "results/logs/delete_unused.log",
    localrule: True
    params:
        command=lambda wildcards: listing_command(delete=True),
