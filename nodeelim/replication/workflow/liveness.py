"""Tells a killed run from a live one, so that only a killed one's leftovers are cleared away.

Every Snakemake process and every job holds a shared lock until it ends, however it ends.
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
def _lock() -> int:
    Path(".work").mkdir(exist_ok=True)
    return os.open(".work/alive.lock", os.O_CREAT | os.O_RDWR, 0o666)


def stay_alive() -> None:
    with suppress(OSError):  # `alone` tells the user of a file system without flock
        fcntl.flock(_lock(), fcntl.LOCK_SH)


@contextmanager
def alone() -> Iterator[bool]:
    """Whether no other run is alive. If so, none starts until the block ends."""
    is_alone = False
    try:
        fcntl.flock(_lock(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        is_alone = True
    except BlockingIOError:
        pass
    except OSError:
        print(
            "nodeelim: this file system has no flock, so a killed run cannot be told from a live "
            "one. After a kill, first run: scripts/reproduce --unlock",
            file=sys.stderr,
        )
    try:
        yield is_alone
    finally:
        stay_alive()


def remove_if_alone(folder: str) -> None:
    with alone() as is_alone:
        if is_alone:
            shutil.rmtree(folder, ignore_errors=True)


def clear_leftovers() -> None:
    with alone() as is_alone:
        if is_alone:
            shutil.rmtree(".snakemake/locks", ignore_errors=True)
            for folder in WRITTEN_FOLDERS:
                for leftover in Path(folder).rglob(".*.partial"):
                    leftover.unlink(missing_ok=True)
