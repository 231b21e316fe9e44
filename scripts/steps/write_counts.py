"""OUTPUT RULE ...: the node counts."""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.replication.counts import count_rows
from nodeelim.rules.loading import load

output, *rules = map(Path, sys.argv[1:])
write_rows(output, count_rows(map(load, rules), output.parent))
