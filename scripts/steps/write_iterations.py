"""OUTPUT: the corrector's iterations in the stored runs."""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.replication.iterations import iteration_rows
from nodeelim.replication.stored import stored_rules

output = Path(sys.argv[1])
write_rows(output, iteration_rows(list(stored_rules(output.parent).values())))
