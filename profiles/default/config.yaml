cores: all
scheduler: greedy        # the jobs are independent, so a solver has nothing to gain
rerun-incomplete: true   # after a kill, redo the jobs that were running
show-failed-logs: true
