"""OUTPUT DOMAIN DEGREE OPTIONS CHECKPOINT [START ...]: build one rule."""

import json
import sys
from pathlib import Path

import nodeelim

output, domain, degree, options, checkpoint, *starts = sys.argv[1:]
Path(checkpoint).parent.mkdir(parents=True, exist_ok=True)
shown: set[str] = set()


def log_once(line: str) -> None:
    if line not in shown:
        shown.add(line)
        print(line, flush=True)


rule = nodeelim.build(
    domain,
    int(degree),
    starts=[nodeelim.load(path) for path in starts],
    checkpoint=checkpoint,
    progress=log_once,
    **json.loads(options),
)
rule.save(output)
print(rule)
