"""OUTPUT ... OPTIONS CHECKPOINTS: build the rules that the paths <domain>/<degree>.json name."""

import json
import sys
from functools import cache
from pathlib import Path

from nodeelim.domains import as_domain
from nodeelim.domains.base import lifted_parts
from nodeelim.rules.loading import load
from nodeelim.solver.builder import build

*outputs, settings, checkpoints = sys.argv[1:]
options = json.loads(settings)
Path(checkpoints).mkdir(parents=True, exist_ok=True)

for output in map(Path, outputs):
    domain, degree = as_domain(output.parent.name), int(output.stem)
    parts = lifted_parts(domain) if options["symmetry"] == "none" else []
    rule = build(
        domain,
        degree,
        starts=[load(output.parents[1] / part / output.name) for part in parts],
        checkpoint=Path(checkpoints, f"{output.parts[-3]}-{domain.name}-{degree}.checkpoint"),
        progress=cache(lambda line: print(line, flush=True)),  # each line once
        **options,
    )
    rule.save(output)
    print(rule)
