"""OUTPUT SETTINGS CLAIMS FILE ...: the manifest."""

import json
import sys
from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.manifest import manifest

output, settings, claims, *files = sys.argv[1:]
root = Path(output).parent.parent
document = manifest(root, list(map(Path, files)), json.loads(settings), json.loads(claims))
write_atomically(output, json.dumps(document, indent=1) + "\n")
