"""OUTPUT DOMAIN DEGREE SEED: one case of the comparison of criteria and penalties."""

import sys

from nodeelim.replication.comparison import compare

from nodeelim.replication.records import write_rows

output, domain, degree, seed = sys.argv[1:]
write_rows(output, compare(domain, int(degree), int(seed)))
