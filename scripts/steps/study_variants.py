"""OUTPUT DOMAIN DEGREE: every variant of the paper's method on one cell, from paired starts."""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.replication.contents import study_file
from nodeelim.replication.design import STUDY_SEED, start_count
from nodeelim.replication.storing import processor_seconds, store
from nodeelim.replication.variants import compare

output, cell = Path(sys.argv[1]), (sys.argv[2], int(sys.argv[3]))
write_rows(output, compare(*cell, start_count(*cell), STUDY_SEED))
store(output, Path("results"), study_file(cell), processor_seconds())
