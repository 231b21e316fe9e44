"""OUTPUT: verify the stored rules of the replication, and list them."""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.replication.replicated import replicated_rows

output = Path(sys.argv[1])
write_rows(output, replicated_rows(output.parent))
