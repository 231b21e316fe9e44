"""OUTPUT DOMAIN DEGREE SEED: criteria and penalties on one cell, from one perturbed start."""

import sys

from nodeelim.common.records import write_rows
from nodeelim.replication.design import ALTERNATIVES, PAPER
from nodeelim.replication.variants import compare

output, domain, degree, seed = sys.argv[1:]
write_rows(output, compare(domain, int(degree), 1, int(seed), [PAPER, *ALTERNATIVES]))
