"""OUTPUT MADE DOMAIN DEGREE: every variant of the method on one cell, from paired starts."""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.replication.design import STUDY_SEED, start_count
from nodeelim.replication.stopwatch import Stopwatch
from nodeelim.replication.variants import compare

output, made, cell = Path(sys.argv[1]), Path(sys.argv[2]), (sys.argv[3], int(sys.argv[4]))
stopwatch = Stopwatch(made, resumed=False)
write_rows(output, compare(*cell, start_count(*cell), STUDY_SEED))
write_rows(made, [stopwatch.total()])
