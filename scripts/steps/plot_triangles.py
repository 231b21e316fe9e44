"""PDF PNG RULE ...: nodes on the equilateral triangle."""

import sys
from pathlib import Path

from nodeelim.replication.figures.style import save
from nodeelim.replication.figures.triangles import data, draw

save(draw, data(list(map(Path, sys.argv[3:]))), sys.argv[1:3])
