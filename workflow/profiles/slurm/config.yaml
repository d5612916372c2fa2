# Each rule states its own threads, memory and time.
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
rerun-incomplete: true
# Most of these jobs take seconds, so they are submitted in batches, each of which has one core.
group-components: [caches=10, tables=10]
cores: 1
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
