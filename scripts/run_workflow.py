"""Start Snakemake, after clearing away what a killed run left behind."""

import fcntl
import os
import shutil
import sys
from pathlib import Path

WRITTEN_FOLDERS = ("results", "figures", "paper", "runs", "checkpoints", "nodeelim/catalog/data")

Path(".snakemake").mkdir(exist_ok=True)
# Every run holds this lock until it ends, however it ends.
alive = os.open(".snakemake/alive.lock", os.O_CREAT | os.O_RDWR, 0o666)
os.set_inheritable(alive, True)
try:
    fcntl.flock(alive, fcntl.LOCK_EX | fcntl.LOCK_NB)
except BlockingIOError:  # another run is alive, so its locks and unfinished files are real
    fcntl.flock(alive, fcntl.LOCK_SH)
except OSError:
    print(
        "nodeelim: this file system has no flock, so a killed run cannot be told from a live one. "
        "After a kill, first run: scripts/reproduce --unlock",
        file=sys.stderr,
    )
else:
    shutil.rmtree(".snakemake/locks", ignore_errors=True)
    for folder in WRITTEN_FOLDERS:
        for leftover in Path(folder).rglob(".*.partial"):
            leftover.unlink(missing_ok=True)
    fcntl.flock(alive, fcntl.LOCK_SH)

command = [sys.executable, "-m", "snakemake", "--workflow-profile=envs/profiles/local"]
os.execv(sys.executable, [*command, *sys.argv[1:]])
