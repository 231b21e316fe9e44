"""OUTPUT RESULTS SETTINGS: the numbers of the report's text."""

import json
import sys
from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.typesetting.numbers import numbers

output, results, settings = sys.argv[1:]
write_atomically(output, numbers(Path(results), json.loads(settings)))
