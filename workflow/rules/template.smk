# What all jobs share. A rule names its files, and says with `run` which script gets them.

ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")
JOB = '"$STREBEL_PYTHON" -P -m strebel.workflow.job {log:q} {params.command:q}'


rule job:
    log:
        "results/logs/job.log",
    group:
        if_grouped("tables")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        command=command,
    shell:
        JOB


# A rule with any group would go to the cluster.
rule local_job:
    log:
        "results/logs/local_job.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        command=command,
    shell:
        JOB
