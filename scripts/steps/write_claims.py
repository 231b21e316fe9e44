"""OUTPUT: the verdicts on the paper's claims."""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.replication.claims import all_claims

output = Path(sys.argv[1])
write_rows(output, all_claims(output.parent))
