"""The trail of a run of the paper's method, with which any part of the run can be checked alone.

It has two files. The *log* has a row for the start and for each removal, with three sums over the
rule. The *waypoints* are the whole rule after every 40th removal, in the solver's order and with
weights that sum to 1, as arrays (n, d + 1) with the weights last.
"""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.common.files import read_bytes, write_atomically
from nodeelim.common.records import read_rows, write_rows
from nodeelim.replication.cases import Case
from nodeelim.replication.filenames import trail_files
from nodeelim.solver.paper.runs import Run

SUMS = ("coordinates", "squared_coordinates", "root_weights")


def gap_between(first: Array, second: Array) -> float:
    """The maximum norm of the difference of two arrays; infinite if their shapes differ."""
    return float(abs(first - second).max()) if first.shape == second.shape else np.inf


@dataclass
class Trail:
    """The node count, the sums and the waypoints of a run, indexed by the number of removals."""

    node_counts: list[int]
    sums: list[Array]
    waypoints: dict[int, Points]

    @property
    def removals(self) -> int:
        return len(self.sums) - 1

    @classmethod
    def of(cls, run: Run) -> "Trail":
        end = len(run.rule[1])
        return cls(list(range(end + len(run.records), end - 1, -1)), run.sums, run.waypoints)

    def write(self, paths: Sequence[Path]) -> None:
        """Write the log to the first of `paths`, and the waypoints to the second."""
        log_path, waypoints_path = paths
        tables = {str(k): np.column_stack(rule) for k, rule in self.waypoints.items()}
        archive = io.BytesIO()
        np.savez(archive, allow_pickle=False, **tables)
        write_atomically(waypoints_path, archive.getvalue())
        rows = (
            {"removals": k, "nodes": count, **dict(zip(SUMS, sums.tolist(), strict=True))}
            for k, (count, sums) in enumerate(zip(self.node_counts, self.sums, strict=True))
        )
        write_rows(log_path, rows)

    @classmethod
    def read(cls, results: Path, case: Case) -> "Trail":
        log_path, waypoints_path = (results / name for name in trail_files(case))
        log = read_rows(log_path)
        if not log or [row["removals"] for row in log] != list(map(str, range(len(log)))):
            raise InputError(f"{log_path} must have a row for the start and for each removal")
        waypoints = {}
        try:
            with np.load(io.BytesIO(read_bytes(waypoints_path))) as archive:
                for name, table in archive.items():
                    waypoints[int(name)] = table[:, :-1].copy(), table[:, -1].copy()
        except (BadZipFile, EOFError, IndexError, TypeError, ValueError) as error:
            raise InputError(f"{waypoints_path} holds no waypoints: {error}") from error
        sums = [np.array([float(row[name]) for name in SUMS]) for row in log]
        return cls([int(row["nodes"]) for row in log], sums, waypoints)
