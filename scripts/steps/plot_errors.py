"""PDF PNG RESULTS DOMAIN: the relative error against degree and against nodes."""

import sys
from pathlib import Path

from nodeelim.replication.figures.errors import data, draw
from nodeelim.replication.figures.style import save

*outputs, results, domain = sys.argv[1:]
save(draw, data(Path(results), domain), outputs)
