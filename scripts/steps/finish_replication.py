"""CHECKPOINTS FILE ...: store the files of the replication, and say what that changes."""

import shutil
import sys
from pathlib import Path

from nodeelim.common.records import read_rows
from nodeelim.replication.contents import STORED
from nodeelim.replication.storing import store

checkpoints, *sources = map(Path, sys.argv[1:])
for source in sources:
    name = "/".join(source.parts[source.parts.index(STORED) :])
    (made,) = read_rows(source.with_suffix(".made"))
    print(store(source, made, Path("results"), name), flush=True)
    for finished in checkpoints.glob(f"{source.parent.name}-{source.stem}.*"):
        if source.suffix == ".json":
            finished.unlink()
if checkpoints.is_dir() and not any(checkpoints.iterdir()):
    shutil.rmtree(checkpoints)
