"""OUTPUT MADE DOMAIN DEGREE CHECKPOINTS [START ...]: one cell of Tables 1-4, by the paper's method.

The last checkpoint stays until the rule is stored, so the checkpoints alone hold a run's progress.
"""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.domains import as_domain
from nodeelim.replication.design import candidates
from nodeelim.replication.machine import commit
from nodeelim.replication.stopwatch import Stopwatch
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule
from nodeelim.solver.builder import build

output, made, domain, text, checkpoints, *starts = sys.argv[1:]
degree, made_by = int(text), commit()
checkpoint = Path(checkpoints, f"{domain}-{degree}.checkpoint")
checkpoint.parent.mkdir(parents=True, exist_ok=True)
stopwatch = Stopwatch(checkpoint.with_suffix(".csv"), resumed=checkpoint.exists())


def progress(line: str) -> None:
    print(line, flush=True)
    stopwatch.tick()


rule = build(
    domain,
    degree,
    method="paper",
    candidates=candidates(as_domain(domain).equations(degree)),
    starts=[load(path) for path in starts],
    checkpoint=checkpoint,
    progress=progress,
)
Rule(domain, degree, rule.nodes, rule.weights, {**rule.provenance, **made_by}).save(output)
write_rows(made, [stopwatch.total()])
