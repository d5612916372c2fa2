# The summary, the typeset tables, and the verdict.


rule summary:
    input:
        tables=expand("results/tables/{check}.csv", check=settings["checks"]),
        diagnostics=["results/tables/moduli_diagnostics.csv"]
        * ("moduli_integrals" in settings["checks"]),
    output:
        csv="results/summary.csv",
        markdown="results/summary.md",
        macros="results/latex/macros.tex",
    log:
        "results/logs/summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        tolerances={check: settings["tolerances"][check] for check in settings["checks"]},
        ceilings=settings["ceilings"],
        routes={
            check: CATALOGUE[check].get("route", "ribbon graphs") for check in settings["checks"]
        },
        code=code_of("report/summarise"),
    script:
        "../../scripts/report/summarise.py"


rule html_table:
    input:
        table_file,
    output:
        report(
            "results/html/{name}.html",
            caption="../report/caption.rst",
            category=lambda wildcards: report_place(wildcards.name, "table")["category"],
            labels=lambda wildcards: report_place(wildcards.name, "table")["labels"],
        ),
    log:
        "results/logs/html/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        caption=lambda wildcards: CATALOGUE[wildcards.name]["caption"],
        code=code_of("report/html_table"),
    script:
        "../../scripts/report/html_table.py"


rule latex_table:
    input:
        table_file,
    output:
        "results/latex/{name}.tex",
    log:
        "results/logs/latex/{name}.log",
    wildcard_constraints:
        name="|".join(CATALOGUE),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        columns=lambda wildcards: CATALOGUE[wildcards.name]["latex"],
        code=code_of("report/latex_table"),
    script:
        "../../scripts/report/latex_table.py"


rule provenance:
    output:
        "results/provenance.json",
    log:
        "results/logs/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    params:
        settings=settings,
        root=str(ROOT),
        code=lambda wildcards: code_of(
            "report/provenance", *library_files(), *ROOT.glob("scripts/*/*.py")
        ),
    script:
        "../../scripts/report/provenance.py"


rule verdict:
    """Runs last, so that a failed check still leaves its table and its figure."""
    input:
        wanted_results(),
        summary="results/summary.csv",
        provenance="results/provenance.json",
    output:
        "results/passed",
    log:
        "results/logs/verdict.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        code=code_of("report/verdict"),
    script:
        "../../scripts/report/verdict.py"


rule publish:
    """Refresh results/published/, or a preset's folder in it."""
    input:
        passed="results/passed",
        summary=["results/summary.csv", "results/summary.md"],
        provenance="results/provenance.json",
        figures=[
            file
            for file in wanted_results()
            if file.endswith(".png") and file not in process_files()
        ],
        tables=[
            f"results/tables/{check}.csv"
            for check in ("moduli_integrals", "amplitudes")
            if check in settings["checks"]
        ],
    log:
        "results/logs/publish.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        preset=settings["preset"],
    script:
        "../../scripts/report/publish.py"
