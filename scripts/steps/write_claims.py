"""OUTPUT RULES: the verdicts on the paper's claims. RULES is the manifest's "claims" entry."""

import json
import sys
from pathlib import Path

from nodeelim.replication.claims import all_claims
from nodeelim.replication.records import write_rows

output, rules = Path(sys.argv[1]), json.loads(sys.argv[2])
write_rows(output, all_claims(output.parent, rules["plain"], rules["triangles"]))
