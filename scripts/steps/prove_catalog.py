"""OUTPUT DOMAIN: try the proof of each of the catalogue's rules on one domain."""

import sys

from nodeelim.catalog.admission import prove_again
from nodeelim.common.records import write_rows

output, name = sys.argv[1:]
write_rows(output, (entry._asdict() for entry in prove_again(name)))
