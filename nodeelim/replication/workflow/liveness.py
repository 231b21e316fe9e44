"""Remove the temporary files and locks of a killed run, without disturbing a running one.

Every Snakemake process and every job holds a shared lock on one file. The operating system releases
it when the process ends, so an exclusive lock succeeds only if no other run is active.
"""

import fcntl
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

WRITTEN_FOLDERS = ("results", "figures", "paper", "runs", ".work", "nodeelim/catalog/data")


@cache
def _open_lock() -> int:
    Path(".work").mkdir(exist_ok=True)
    return os.open(".work/alive.lock", os.O_CREAT | os.O_RDWR, 0o666)


def stay_alive() -> None:
    with suppress(OSError):  # `_exclude_other_runs` warns if the file system has no flock
        fcntl.flock(_open_lock(), fcntl.LOCK_SH)


@contextmanager
def _exclude_other_runs() -> Iterator[bool]:
    """Yield whether no other run is active. If so, none can start until the block ends."""
    is_alone = False
    try:
        fcntl.flock(_open_lock(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        is_alone = True
    except BlockingIOError:
        pass
    except OSError:
        print(
            "nodeelim: this file system has no flock, so the locks of a killed run are not removed "
            "automatically. After a kill, first run: scripts/reproduce --unlock",
            file=sys.stderr,
        )
    try:
        yield is_alone
    finally:
        stay_alive()


def remove_if_alone(folder: str) -> None:
    with _exclude_other_runs() as is_alone:
        if is_alone:
            shutil.rmtree(folder, ignore_errors=True)


def clear_leftovers() -> None:
    with _exclude_other_runs() as is_alone:
        if is_alone:
            shutil.rmtree(".snakemake/locks", ignore_errors=True)
            for folder in WRITTEN_FOLDERS:
                for leftover in Path(folder).rglob(".*.partial"):
                    leftover.unlink(missing_ok=True)
