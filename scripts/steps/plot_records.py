"""PDF PNG RESULTS: the catalogue's counts over the best known."""

import sys
from pathlib import Path

from nodeelim.replication.figures.records import data, draw
from nodeelim.replication.figures.style import save

*outputs, results = sys.argv[1:]
save(draw, data(Path(results)), outputs)
