"""OUTPUT DOMAIN DEGREE KIND SEED EFFORT CHECKPOINTS: one job of the search."""

import shutil
import sys
from pathlib import Path

from nodeelim.catalog.search import Search
from nodeelim.common.files import write_atomically
from nodeelim.domains import as_domain

output, name, degree, kind, seed, effort, checkpoints = sys.argv[1:]
search = Search(as_domain(name), int(degree), int(seed), float(effort))
write_atomically(output, "".join(f"{line}\n" for line in search.run(kind, Path(checkpoints))))
shutil.rmtree(checkpoints, ignore_errors=True)
