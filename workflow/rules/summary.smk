# The summary and the verdict.

SHOWN = [file for batch in WANTED_BATCHES for file in getattr(rules, batch).output]
INTEGRALS = [check for check in ("moduli_integrals", "amplitudes") if check in settings["checks"]]


use rule job as summary with:
    input:
        unpack(lambda wildcards: summary_job()),
    output:
        csv="results/summary.csv",
        markdown="results/summary.md",
        latex="results/latex/macros.tex",
    log:
        "results/logs/summary.log",
    group:
        lambda wildcards: None
    localrule: True


use rule job as provenance with:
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
    group:
        lambda wildcards: None
    localrule: True


# This runs last, so that a failed check still leaves its table and its figure.
use rule job as verdict with:
    input:
        SHOWN,
        rules.processes.input,
        rules.plot_surfaces.output if settings["surfaces"] else [],
        rules.provenance.output,
        unpack(lambda wildcards: run("report/verdict", summary="results/summary.csv")),
    output:
        passed="results/passed",
    log:
        "results/logs/verdict.log",
    group:
        lambda wildcards: None
    localrule: True


# Refresh results/published/, or a preset's folder in it.
use rule job as publish with:
    input:
        rules.verdict.output,
        provenance="results/provenance.json",
        tables=list(map(table, INTEGRALS)),
        others=["results/summary.csv", "results/summary.md"]
        + [file for file in SHOWN if file.endswith(".png")],
    log:
        "results/logs/publish.log",
    group:
        lambda wildcards: None
    localrule: True
    params:
        command=lambda wildcards, input: plan.order(
            "report/publish", {"preset": settings["preset"] or ""}
        ).command(dict(input.items())),
