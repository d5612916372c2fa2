# A rule for each entry of workflow/checks.yaml.


for check, entry in CHECKS.items():

    rule:
        name:
            check
        input:
            unpack(lambda wildcards, check=check: check_job(check)),
        output:
            table=table(check),
        log:
            f"results/logs/{check}.log",
        group:
            if_grouped("tables", entry.get("seconds", 60))
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=2000,
            runtime=minutes(entry.get("seconds", 60)),
        params:
            command=command,
        shell:
            JOB
