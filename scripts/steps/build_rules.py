"""Build one rule with our solver, or all small ones of a domain."""

import job

snakemake = job.start()

from functools import cache
from pathlib import Path

from nodeelim.common.errors import BuildError
from nodeelim.common.files import checksum
from nodeelim.replication.arithmetic import PORTABLE_SETS, instruction_sets
from nodeelim.replication.filenames import case_of
from nodeelim.solver.builder import build

if Path(snakemake.input.compiled).read_text() == PORTABLE_SETS != instruction_sets():
    raise BuildError(
        f"the run is portable, but this job uses {instruction_sets()}. On a cluster, choose nodes "
        "with AVX2 and FMA, or set arithmetic=native"
    )
# An edited solver has another stamp, and so never resumes from an old checkpoint.
checkpoints = Path(snakemake.params.checkpoints, checksum(snakemake.input.stamp)[:16])
checkpoints.mkdir(parents=True, exist_ok=True)

for output in snakemake.output:
    domain, degree = case_of(output)
    rule = build(
        domain,
        degree,
        checkpoint=checkpoints / f"{domain}-{degree}.checkpoint",
        progress=cache(lambda line: print(line, flush=True)),  # each line once
        **snakemake.params.options,
    )
    rule.save(output)
    print(rule)
