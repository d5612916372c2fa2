# The user's own table of surfaces.


rule solve_surfaces:
    input:
        surface_file,
    output:
        "results/tables/surfaces.csv",
    log:
        "results/logs/surfaces.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        code_page=settings["surfaces_code_page"],
        contents=lambda wildcards: digests([surface_file()]),
        code=code_of("tables/solve_surfaces"),
    script:
        "../../scripts/tables/solve_surfaces.py"


rule plot_surfaces:
    input:
        surface_file,
    output:
        report(
            directory("results/figures/surfaces"),
            patterns=["{name}.png"],
            caption="../report/caption.rst",
            category=CATALOGUE["surfaces"]["group"],
            labels={"result": "{name}: figure"},
        ),
    log:
        "results/logs/plot_surfaces.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        code_page=settings["surfaces_code_page"],
        caption="The disk with its glued segments, and the ribbon graph.",
        contents=lambda wildcards: digests([surface_file()]),
        code=code_of("figures/surfaces"),
    script:
        "../../scripts/figures/surfaces.py"


rule surfaces:
    """Solve and draw the table of surfaces alone."""
    input:
        rules.solve_surfaces.output,
        rules.plot_surfaces.output,
