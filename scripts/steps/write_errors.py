"""OUTPUT SAMPLES SEED RULE ...: the error study. Stored rules get their own rows."""

import sys
from pathlib import Path

from nodeelim.common.records import write_rows
from nodeelim.replication.contents import STORED
from nodeelim.replication.error_study import error_rows
from nodeelim.rules.loading import load

output, samples, seed, *paths = sys.argv[1:]
own = [load(path) for path in paths if Path(path).parts[-3] != STORED]
stored = [load(path) for path in paths if Path(path).parts[-3] == STORED]
write_rows(output, error_rows(own, int(samples), int(seed), stored))
