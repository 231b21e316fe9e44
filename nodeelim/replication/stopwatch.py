"""What made a stored result and how long that took, over all resumptions of its job."""

import os
import time
from pathlib import Path

from nodeelim.common.records import Row, as_row, read_rows, write_rows
from nodeelim.replication.arithmetic import kernels
from nodeelim.replication.machine import commit, processor

SECONDS_BETWEEN_WRITES = 2.0


class Stopwatch:
    """Keeps a row for each stretch of a job in a file, which outlasts a kill."""

    def __init__(self, path: Path, resumed: bool) -> None:
        self._path, self._written = path, 0.0
        self._earlier = read_rows(path) if resumed and path.is_file() else []
        self._maker = {"commit": commit()["commit"], "processor": processor(), "kernels": kernels()}

    def tick(self) -> None:
        if time.monotonic() - self._written > SECONDS_BETWEEN_WRITES:
            self._write()

    def total(self) -> Row:
        """Processor seconds are added up. Where the stretches differ otherwise, all are named."""
        stretches = self._write()
        makers = {k: " + ".join(dict.fromkeys(row[k] for row in stretches)) for k in self._maker}
        return makers | {"seconds": str(round(sum(float(row["seconds"]) for row in stretches)))}

    def _write(self) -> list[Row]:
        seconds = f"{sum(os.times()[:2]):.1f}"
        stretches = [*self._earlier, as_row(self._maker | {"seconds": seconds})]
        write_rows(self._path, stretches)
        self._written = time.monotonic()
        return stretches
