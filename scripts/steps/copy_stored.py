"""OUTPUT ... RESULTS: the stored results of the replication, for a run under runs/."""

import sys
from pathlib import Path

from nodeelim.common.files import read_bytes, write_atomically

*outputs, results = map(Path, sys.argv[1:])
for output in outputs:
    write_atomically(output, read_bytes("results" / output.relative_to(results)))
