# scripts/reproduce --profile envs/profiles/slurm
# The checkout must be on a file system that the nodes share.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  mem_mb: 1500   # this includes 350 MB for Snakemake's own processes
  runtime: 30
  # slurm_account: my-account
  # slurm_partition: my-partition
# On a cluster without accounting (no sacct), leave the account unset, and set:
# slurm-status-command: squeue
