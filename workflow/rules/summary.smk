# The summary and the verdict.

INTEGRALS = [check for check in ("moduli_integrals", "amplitudes") if check in settings["checks"]]


use rule local_job as summary with:
    input:
        unpack(lambda wildcards: summary_job()),
    output:
        csv="results/summary.csv",
        markdown="results/summary.md",
        latex="results/latex/macros.tex",
    log:
        "results/logs/summary.log",
    localrule: True


use rule local_job as provenance with:
    input:
        unpack(
            lambda wildcards: run(
                "report/provenance",
                {"settings": settings},
                *library_files(),
                *sorted(ROOT.glob("scripts/*/*.py")),
            )
        ),
    output:
        file="results/provenance.json",
    log:
        "results/logs/provenance.log",
    localrule: True


# This runs last, so that a failed check still leaves its table and its figure.
use rule local_job as verdict with:
    input:
        batch_outputs(),
        rules.processes.input,
        rules.plot_surfaces.output if settings["surfaces"] else [],
        rules.provenance.output,
        unpack(lambda wildcards: run("report/verdict", summary="results/summary.csv")),
    output:
        passed="results/passed",
    log:
        "results/logs/verdict.log",
    localrule: True


# Refresh results/published/, or a preset's folder in it.
use rule local_job as publish with:
    input:
        rules.verdict.output,
        provenance="results/provenance.json",
        tables=list(map(table, INTEGRALS)),
        others=["results/summary.csv", "results/summary.md"],
    log:
        "results/logs/publish.log",
    localrule: True
    params:
        command=lambda wildcards, input: plan.order(
            "report/publish", {"preset": settings["preset"] or ""}
        ).command(
            dict(input.items())
            | {"figures": [file for file in batch_outputs() if file.endswith(".png")]}
        ),
