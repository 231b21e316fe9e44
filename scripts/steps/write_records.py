"""OUTPUT: the catalogue against the best known counts."""

import sys

from nodeelim.common.records import write_rows
from nodeelim.replication.standings import standings

write_rows(sys.argv[1], standings())
