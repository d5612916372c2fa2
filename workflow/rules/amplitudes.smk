# A rule for each target of workflow/amplitudes.yaml, from the chunks that moduli.smk samples; the
# table of them all; and a table and a figure for each of the config's processes.

MOST_SAMPLES = max(sample_count([name]) for name in SAMPLERS if name not in VOLUMES)


for target, members in TARGETS.items():

    rule:
        name:
            target
        input:
            **chunks_of(*members),
        output:
            f"results/tables/amplitudes/{target}.csv",
        log:
            f"results/logs/amplitudes/{target}.log",
        group:
            if_grouped("tables")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=700 + MOST_SAMPLES // 1000,
            runtime=minutes(60 + 2e-4 * MOST_SAMPLES),
        params:
            parts=row_makers(members),
            code=code_of_rows(members),
        script:
            "../../scripts/tables/amplitude.py"


rule amplitudes:
    input:
        expand("results/tables/amplitudes/{target}.csv", target=TARGETS),
    output:
        "results/tables/amplitudes.csv",
    log:
        "results/logs/amplitudes.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        code=code_of("tables/join"),
    script:
        "../../scripts/tables/join.py"


rule process_table:
    input:
        unpack(lambda wildcards: chunks_of(*PROCESSES[wildcards.process])),
    output:
        "results/tables/processes/{process}.csv",
    log:
        "results/logs/processes/{process}.log",
    group:
        if_grouped("tables")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=700 + MOST_SAMPLES // 1000,
        runtime=minutes(60 + 2e-4 * MOST_SAMPLES),
    params:
        parts=lambda wildcards: row_makers(PROCESSES[wildcards.process]),
        code=lambda wildcards: code_of_rows(PROCESSES[wildcards.process])(wildcards),
    script:
        "../../scripts/tables/amplitude.py"


rule plot_process:
    input:
        "results/tables/processes/{process}.csv",
    output:
        pdf="results/figures/processes/{process}.pdf",
        png=report(
            "results/figures/processes/{process}.png",
            caption="../report/caption.rst",
            category="7. Your processes",
            labels={"result": "{process}: figure"},
        ),
    log:
        "results/logs/processes/plot_{process}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        scanned=lambda wildcards: SAMPLERS[PROCESSES[wildcards.process][0]]["scanned"],
        caption="The amplitude from the worldsheet, with its exact value where that is known.",
        code=lambda wildcards: code_of("figures/process"),
    script:
        "../../scripts/figures/process.py"


rule processes:
    """Sample, tabulate and draw the config's processes alone."""
    input:
        process_files(),
