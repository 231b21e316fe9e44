cores: all
scheduler: greedy        # the jobs are independent, so a solver has nothing to gain
rerun-incomplete: true   # after a kill, redo the jobs that were running
quiet: [rules, host, reason]
rerun-triggers: [mtime, params, input]   # the stamps stand for the code, without its comments
