# A rule for each target of workflow/amplitudes.yaml, from the chunks that moduli.smk samples; the
# table of them all; and a table and a figure for each of the config's processes.


for target, members in TARGETS.items():
    stem = f"amplitudes/{target}" if target in OUR_TARGETS else target
    seconds = estimating_seconds(members, 1e-5)

    rule:
        name:
            target.replace("processes/", "process_")
        input:
            unpack(lambda wildcards, members=members: planned(*sampling.rows(members))),
        output:
            table=table(stem),
        log:
            f"results/logs/{stem}.log",
        group:
            if_grouped("tables", seconds)
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=max(map(chunk_memory, members)),
            runtime=minutes(seconds),
        params:
            command=command,
        shell:
            JOB


use rule local_job as amplitudes with:
    input:
        unpack(
            lambda wildcards: run(
                "tables/join",
                parts=[table(f"amplitudes/{target}") for target in OUR_TARGETS],
            )
        ),
    output:
        table=table("amplitudes"),
    log:
        "results/logs/amplitudes.log",
    localrule: True


use rule local_job as plot_process with:
    input:
        unpack(lambda wildcards: process_figure(wildcards)),
    output:
        files=[
            "results/figures/processes/{process}.pdf",
            report(
                "results/figures/processes/{process}.png",
                caption=caption_file("The amplitude from the worldsheet, with its known value."),
                category="7. Your processes",
                labels={"result": "{process}: figure"},
            ),
        ],
    log:
        "results/logs/processes/plot_{process}.log",
    localrule: True


rule processes:
    """Sample, tabulate and draw the config's processes alone."""
    input:
        expand("results/figures/processes/{process}.png", process=PROCESSES),
