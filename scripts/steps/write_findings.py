"""OUTPUT: our own findings."""

import sys
from pathlib import Path

from nodeelim.common.records import read_rows, write_rows
from nodeelim.replication.findings import all_findings
from nodeelim.replication.stored import study_rows

output = Path(sys.argv[1])
write_rows(output, all_findings(study_rows(output.parent), read_rows(output.parent / "errors.csv")))
