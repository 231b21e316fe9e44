"""OUTPUT ... RESULTS: the LaTeX tables that the outputs name."""

import sys
from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.typesetting.tables import table

*outputs, results = map(Path, sys.argv[1:])
for output in outputs:
    write_atomically(output, table(output.stem, results))
