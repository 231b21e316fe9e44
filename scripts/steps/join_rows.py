"""OUTPUT CSV ...: one file with the rows of several."""

import sys

from nodeelim.common.records import read_rows, write_rows

output, *parts = sys.argv[1:]
write_rows(output, [row for part in parts for row in read_rows(part)])
