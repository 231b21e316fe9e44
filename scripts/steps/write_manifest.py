"""OUTPUT SETTINGS: the manifest."""

import json
import sys
from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.manifest import manifest_text
from nodeelim.replication.workflow.committed import committed

output, settings = Path(sys.argv[1]), json.loads(sys.argv[2])
write_atomically(output, manifest_text(output.parents[1], settings, committed("manifest.json")))
