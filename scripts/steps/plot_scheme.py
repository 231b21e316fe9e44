"""PDF PNG: how the starting rules are made."""

import sys

from nodeelim.replication.figures.scheme import data, draw
from nodeelim.replication.figures.style import save

save(draw, data(), sys.argv[1:])
