"""OUTPUT RULE ...: the node counts."""

import sys

import nodeelim
from nodeelim.replication.counts import count_row
from nodeelim.replication.records import write_rows

output, *rules = sys.argv[1:]
write_rows(output, [count_row(nodeelim.load(path)) for path in rules])
