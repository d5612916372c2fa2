# For any scheduler that takes a job script as its last argument. This line suits PBS; replace it
# here, or with --cluster-generic-submit-cmd. {resources.runtime} is in minutes.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -V -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=0:{resources.runtime}:00
# This notices a job that was killed. It knows PBS, LSF, Grid Engine and Slurm.
cluster-generic-status-cmd: python -m strebel.workflow.job_status
max-status-checks-per-second: 2
jobs: 100
latency-wait: 60
keep-going: true
rerun-incomplete: true
