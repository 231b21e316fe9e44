"""Replay the removals of a cached run from one waypoint to the next."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.replication.arithmetic import instruction_sets
from nodeelim.replication.filenames import REPLICATION, case_of, rule_file
from nodeelim.replication.schemas import REPLAYS
from nodeelim.replication.stored.cache import read_index
from nodeelim.replication.stored.replaying import replay

results = Path("results")
case = case_of(snakemake.wildcards.case)
exact = read_index(results)[rule_file(REPLICATION, case)]["instruction_sets"] == instruction_sets()
row = replay(results, case, int(snakemake.wildcards.start), whole_segment=True, exact=exact)
REPLAYS.write(snakemake.output[0], REPLAYS.frame([row]))
