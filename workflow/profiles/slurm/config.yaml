# Site settings only: each rule states its own threads, memory and time.
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
rerun-incomplete: true
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
