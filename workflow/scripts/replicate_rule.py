"""One case of Tables 1-4, by the paper's method.

The last checkpoint stays until the rule is stored, so the checkpoints alone hold a run's progress.
"""

from pathlib import Path

from job import snakemake

from nodeelim.replication.contents import STORED, rule_file
from nodeelim.replication.machine import commit
from nodeelim.replication.schemas import MADE
from nodeelim.replication.stored.making import replicate
from nodeelim.replication.stored.stopwatch import Stopwatch
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule

case, checkpoint, made_by = snakemake.params.case, Path(snakemake.params.checkpoint), commit()
checkpoint.parent.mkdir(parents=True, exist_ok=True)
stopwatch = Stopwatch(rule_file(STORED, case), checkpoint.with_suffix(".csv"), checkpoint.exists())


def progress(line: str) -> None:
    print(line, flush=True)
    stopwatch.tick()


rule = replicate(case, [load(path) for path in snakemake.input.starts], checkpoint, progress)
signed = Rule(rule.domain, rule.degree, rule.nodes, rule.weights, {**rule.provenance, **made_by})
signed.save(snakemake.output.rule)
MADE.write(snakemake.output.made, stopwatch.total())
