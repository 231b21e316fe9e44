"""OUTPUT DOMAIN DEGREE CHECKPOINT [START ...]: one cell of Tables 1-4, by the paper's method."""

import sys
from pathlib import Path

from nodeelim.domains import as_domain
from nodeelim.replication.contents import STORED, rule_file
from nodeelim.replication.design import candidates
from nodeelim.replication.machine import commit
from nodeelim.replication.storing import processor_seconds, store
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule
from nodeelim.solver.builder import build

output, domain, text, checkpoint, *starts = sys.argv[1:]
degree, made_by = int(text), commit()
rule = build(
    domain,
    degree,
    method="paper",
    candidates=candidates(as_domain(domain).equations(degree)),
    starts=[load(path) for path in starts],
    checkpoint=checkpoint,
    progress=lambda line: print(line, flush=True),
)
Rule(domain, degree, rule.nodes, rule.weights, {**rule.provenance, **made_by}).save(output)
store(Path(output), Path("results"), rule_file(STORED, (domain, degree)), processor_seconds())
Path(checkpoint).unlink()
