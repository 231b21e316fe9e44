"""OUTPUT RULE ...: try to prove that each rule exists."""

import sys

from nodeelim.common.records import write_rows
from nodeelim.replication.proofs import proof_row
from nodeelim.rules.loading import load

output, *rules = sys.argv[1:]
write_rows(output, [proof_row(load(path)) for path in rules])
