# The figures and typeset tables of workflow/report/catalogue.yaml. A whole run makes them in a few
# batches. Asked for by name, a figure has the rule plot_<name>, and a table the rule `typeset`.

BATCHES, WANTED_BATCHES = batches()
PLOTS = {f"plot_{name}": figure_files(name) for name in CATALOGUE if figure_files(name)}


use rule local_job as typeset with:
    input:
        unpack(
            lambda wildcards: presented(
                [f"results/{wildcards.folder}/{wildcards.name}.{wildcards.end}"]
            )
        ),
    output:
        files=["results/{folder,html|latex}/{name}.{end,html|tex}"],
    log:
        "results/logs/{folder}/{name}.{end}.log",
    wildcard_constraints:
        name="|".join(CATALOGUE),
    localrule: True


for job_name, files in (PLOTS | BATCHES).items():

    rule:
        name:
            job_name
        input:
            unpack(lambda wildcards, files=files: presented(files)),
        output:
            files=list(map(reported, files)),
        log:
            f"results/logs/{job_name}.log",
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=2000,
            runtime=30,
        params:
            command=command,
        shell:
            JOB


workflow.ruleorder("typeset", *PLOTS, *BATCHES)
