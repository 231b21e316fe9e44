"""PDF PNG COMPARISON: the final nodes and failed solves of each variant."""

import sys

from nodeelim.common.records import read_rows
from nodeelim.replication.figures.comparison import draw
from nodeelim.replication.figures.style import save

*outputs, comparison = sys.argv[1:]
save(draw, read_rows(comparison), outputs)
