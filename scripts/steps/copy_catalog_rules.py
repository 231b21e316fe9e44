"""OUTPUT ...: the catalogue's rules for the paths <domain>/<degree>.json."""

import sys
from pathlib import Path

from nodeelim.catalog import get
from nodeelim.rules.rule import Rule

for output in map(Path, sys.argv[1:]):
    rule, degree = get(output.parent.name, int(output.stem)), int(output.stem)
    Rule(rule.domain, degree, rule.nodes, rule.weights, rule.provenance).save(output)
