"""A file lock that works across the nodes of a cluster, and needs no `flock`."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from threading import Lock as ThreadLock

from flufl.lock import Lock

from nodeelim.common.errors import InputError

LIFETIME = timedelta(seconds=30)  # after which the lock of a killed process is broken

_threads = ThreadLock()


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Lock the file `path` against other threads and processes, for less than LIFETIME."""
    lock = Lock(f"{path}.lock", lifetime=LIFETIME)
    with _threads:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            lock.lock()
        except OSError as error:
            raise InputError(f"cannot lock {path}: {error.strerror}") from error
        try:
            yield
        finally:
            lock.unlock(unconditionally=True)
