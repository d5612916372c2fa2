# A rule plot_<name> for each figure of workflow/report/catalogue.yaml.


for figure, entry in FIGURES.items():

    rule:
        name:
            f"plot_{figure}"
        input:
            expand("results/tables/{table}.csv", table=tables_of(figure)),
        output:
            pdf=f"results/figures/{figure}.pdf",
            png=report(
                f"results/figures/{figure}.png",
                caption="../report/caption.rst",
                **report_place(figure, "figure"),
            ),
        log:
            f"results/logs/plot_{figure}.log",
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=entry.get("mem_mb", 500),
            runtime=10,
        params:
            options=entry.get("options", {}),
            caption=entry["caption"],
            plot=entry["plot"],
            code=code_of(f"figures/{entry['plot']}"),
        script:
            "../../scripts/figures/{params.plot}.py"
