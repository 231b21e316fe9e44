"""OUTPUT: compile the solver once, before jobs that would each do it."""

import sys
from pathlib import Path

from nodeelim.solver.builder import build

build("T2", 6, symmetry="C3", effort=0.01)
Path(sys.argv[1]).touch()
