# The user's own table of surfaces.


use rule job as solve_surfaces with:
    input:
        unpack(lambda wildcards: surface_job("tables/solve_surfaces")),
    output:
        table=table("surfaces"),
    log:
        "results/logs/surfaces.log",
    group:
        if_grouped("tables", 1700)
    resources:
        mem_mb=4000,
        runtime=120,


use rule local_job as plot_surfaces with:
    input:
        unpack(lambda wildcards: surface_job("report/draw_surfaces")),
    output:
        folder=report(
            directory("results/figures/surfaces"),
            patterns=["{name}.png"],
            caption=caption_file("The disk with its glued segments, and the ribbon graph."),
            category=CATALOGUE["surfaces"]["group"],
            labels={"result": "{name}: figure"},
        ),
    log:
        "results/logs/plot_surfaces.log",
    localrule: True


rule surfaces:
    """Solve and draw the table of surfaces alone."""
    input:
        rules.solve_surfaces.output,
        rules.plot_surfaces.output,
