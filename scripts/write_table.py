"""OUTPUT RESULTS SETTINGS: the LaTeX table that OUTPUT names."""

import json
import sys
from pathlib import Path

from nodeelim.files import write_atomically
from nodeelim_paper.tables import render

output, results, settings = sys.argv[1:]
write_atomically(output, render(Path(output).stem, Path(results), json.loads(settings)))
