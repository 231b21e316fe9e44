"""OUTPUT SAMPLES SEED RULE ...: the error study."""

import sys

import nodeelim
from nodeelim.replication.error_study import error_rows
from nodeelim.replication.records import write_rows

output, samples, seed, *rules = sys.argv[1:]
write_rows(output, error_rows(map(nodeelim.load, rules), int(samples), int(seed)))
