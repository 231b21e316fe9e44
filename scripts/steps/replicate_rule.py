"""OUTPUT DOMAIN DEGREE CHECKPOINT [START ...]: one cell of Tables 1-4, by the paper's method."""

import sys
from pathlib import Path

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.replication.manifest import CODE, _git

WIDE_UP_TO = 1000  # equations; above, K = 5 would take days

output, domain, degree, checkpoint, *starts = sys.argv[1:]
made_by = {
    "commit": _git("rev-parse", "HEAD"),
    "code_differs_from_commit": bool(_git("status", "--porcelain", "--", *CODE)),
}
rule = nodeelim.build(
    domain,
    int(degree),
    method="paper",
    candidates=5 if as_domain(domain).equations(int(degree)) <= WIDE_UP_TO else 1,
    starts=[nodeelim.load(path) for path in starts],
    checkpoint=checkpoint,
    progress=lambda line: print(line, flush=True),
)
nodeelim.Rule(domain, rule.degree, rule.nodes, rule.weights, rule.provenance | made_by).save(output)
Path(checkpoint).unlink()
