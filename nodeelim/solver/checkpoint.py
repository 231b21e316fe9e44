"""The state of a build between two steps, and its file."""

import json
import re
import time
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, check_writable, read_json, write_atomically
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import Tally

FORMAT = 2  # `_migrated` says how format 1 differs
SECONDS_BETWEEN_WRITES = 2.0
#: Fields of older files that are ignored. None holds a valid rule that is smaller than `best`.
RETIRED = ("finished", "gain_dead_ends", "anchor", "near_miss", "miss_error", "stale")


@dataclass(frozen=True)
class Progress:
    """The state of one stage of a build: everything that its next step depends on."""

    current: Orbits  # solves the equations, perhaps only roughly
    best: Orbits | None = None  # the smallest solution to rounding level
    singular: bool = False  # whether the Jacobian at `best` lacks full rank
    gain_work: float = 0.0  # the work done when `best` was found
    failed_batches: int = 0
    batching: bool = True
    dead_ends: int = 0
    steps: int = 0
    tally: Tally = field(default_factory=Tally)
    removals: list[list[int]] = field(default_factory=list)  # the log of the method paper

    @property
    def to_beat(self) -> float:
        """A regular rule with fewer nodes than this is better than `best`."""
        return sum(self.rank)

    @property
    def rank(self) -> tuple[float, bool]:
        """The sort key of states: the nodes of `best`, and then whether it is singular."""
        return np.inf if self.best is None else self.best.node_count, self.singular


class Checkpoint:
    """The progress of every stage of one request. Without a path it is kept in memory only."""

    def __init__(self, path: PathLike | None, request: dict[str, Any]) -> None:
        self.path = None if path is None else Path(path)
        self.request = request
        self.stages: dict[str, Progress] = {}
        self._written = time.monotonic()
        if self.path is not None:
            check_writable(self.path)
            if self.path.exists():
                self._read(self.path)

    def _read(self, path: Path) -> None:
        advice = "remove it, or name another checkpoint"
        try:
            document = read_json(path)
            if document["format"] not in (1, FORMAT):
                raise InputError(f"its format is {document['format']!r}, not 1 or {FORMAT}")
            stages = {name: _decode(stage) for name, stage in document["stages"].items()}
            request = document["request"]
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise InputError(f"cannot resume from {path} ({error}); {advice}") from error
        if request != self.request:
            raise InputError(f"the checkpoint {path} belongs to a different build; {advice}")
        self.stages = stages if document["format"] == FORMAT else _migrated(stages)

    def record(self, stage: str, progress: Progress) -> None:
        """Store a stage's state, and write the file if it is due. Time never affects a result."""
        self.stages[stage] = progress
        if time.monotonic() - self._written > SECONDS_BETWEEN_WRITES:
            self.write()

    def write(self) -> None:
        if self.path is not None and self.stages:
            stages = {name: _encode(progress) for name, progress in self.stages.items()}
            document = {"format": FORMAT, "request": self.request, "stages": stages}
            write_atomically(self.path, json.dumps(document))
        self._written = time.monotonic()


def _migrated(stages: dict[str, Progress]) -> dict[str, Progress]:
    """Convert the stages of a checkpoint from format 1 to format 2.

    Format 1 has several consecutive stages for the search under one group. The last has the result.
    """
    merged: dict[str, Progress] = {}
    for name, state in stages.items():
        key = re.sub(r"descent|search among \d+|last search|release", "search", name)
        merged[key] = (
            replace(state, tally=state.tally + merged[key].tally) if key in merged else state
        )
    return merged


def _encode(progress: Progress) -> dict[str, Any]:
    entries = {entry.name: getattr(progress, entry.name) for entry in fields(progress)}
    for name, orbits in entries.items():
        if isinstance(orbits, Orbits):
            subspaces, kinds = np.unique(orbits.projectors, axis=0, return_inverse=True)
            arrays = orbits.nodes, orbits.weights, orbits.sizes, subspaces, kinds.ravel()
            keys = "nodes", "weights", "sizes", "subspaces", "kinds"
            entries[name] = {key: array.tolist() for key, array in zip(keys, arrays, strict=True)}
    return entries | {"tally": asdict(progress.tally)}


def _decode(entries: dict[str, Any]) -> Progress:
    entries = {name: value for name, value in entries.items() if name not in RETIRED}
    for name in ("current", "best"):
        if entries.get(name) is not None:
            arrays = {key: np.array(value) for key, value in entries[name].items()}
            projectors = arrays["subspaces"][arrays["kinds"]]
            count, dim = arrays["nodes"].shape
            shapes = arrays["weights"].shape, arrays["sizes"].shape, projectors.shape
            if shapes != ((count,), (count,), (count, dim + 1, dim + 1)):
                raise ValueError("its arrays differ in length")
            if any(array.dtype.kind not in "if" for array in arrays.values()):
                raise ValueError("an array holds something other than numbers")
            entries[name] = Orbits(arrays["nodes"], arrays["weights"], projectors, arrays["sizes"])
    progress = Progress(**entries | {"tally": Tally(**entries["tally"])})
    counters = progress.gain_work, progress.failed_batches, progress.dead_ends, progress.steps
    if not all(0 <= count < np.inf for count in (*counters, *entries["tally"].values())):
        raise ValueError("a count is negative")
    return progress
