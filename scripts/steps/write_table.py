"""OUTPUT RESULTS SETTINGS: the LaTeX table that OUTPUT names."""

import json
import sys
from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.tables import render

output, results, settings = sys.argv[1:]
write_atomically(output, render(Path(output).stem, Path(results), json.loads(settings)))
