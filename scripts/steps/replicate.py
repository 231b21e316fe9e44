"""One rule of Tables 1-4, by the paper's method."""

import job

snakemake = job.start()

import time
from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.domains import as_domain
from nodeelim.replication.arithmetic import instruction_sets
from nodeelim.replication.filenames import case_of
from nodeelim.replication.keys import digest, rule_key
from nodeelim.replication.stored.rules import load_starts, reading_of, store_rule
from nodeelim.solver.paper.runs import run_elimination

case = case_of(snakemake.wildcards.case)
results = Path(snakemake.params.root, "results")
starts = load_starts(results, case)

name = digest([rule_key(case), instruction_sets(), [table.tolist() for table in starts.values()]])
checkpoint = Path(snakemake.params.root, ".work/checkpoints", f"{name}.npz")
checkpoint.parent.mkdir(parents=True, exist_ok=True)
clock = checkpoint.with_suffix(".seconds")  # the time of a job that was killed still counts
earlier_seconds = float(clock.read_text()) if clock.exists() else 0


def show_progress(line: str) -> None:
    print(line, flush=True)
    if checkpoint.exists():
        write_atomically(clock, str(earlier_seconds + time.process_time()))


domain = as_domain(case[0])
run = run_elimination(domain, case[1], reading_of(case), starts, checkpoint, show_progress)
store_rule(results, case, starts, run, earlier_seconds + time.process_time())
checkpoint.unlink(missing_ok=True)
clock.unlink(missing_ok=True)
