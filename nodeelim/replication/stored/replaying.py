"""Repeat removals of a stored run from one of its waypoints, and compare them with its trail."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median_low
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import BuildError
from nodeelim.replication.cases import WAYPOINT_SPACING, Case, starts_in_tables
from nodeelim.replication.filenames import STORED, rule_file, trail_files
from nodeelim.replication.stored import making, parting
from nodeelim.replication.stored.iteration_counts import removals
from nodeelim.replication.stored.outcomes import (
    AGREES,
    DIFFERS,
    IDENTICAL,
    NEAR_TIE,
    UNSTABLE,
    has_the_kernels_of,
)
from nodeelim.replication.stored.trail import Trail, gap_between, sums_of
from nodeelim.replication.stored.triangles import difference
from nodeelim.rules.loading import load
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import RECORDED, next_removal, record
from nodeelim.solver.system import MomentSystem

REMOVAL_TOLERANCE = 1e-9  # on a sum of the log, after one removal
STRETCH_TOLERANCE = 1e-6  # on a sum, a coordinate or a weight, throughout a stretch


class _Parted(Exception):
    """The replay has left the trail, and cannot go on."""

    def __init__(self, outcome: str, remark: str) -> None:
        self.outcome = outcome
        self.remark = remark


def replay(
    results: Path, case: Case, start: int, *, whole_stretch: bool, exact: bool
) -> dict[str, Any]:
    """A row of `schemas.REPLAYS`, for a replay from the rule after `start` removals.

    It makes one removal, or the whole stretch up to the next waypoint or to the dead end.
    If `exact`, every bit must be the same.
    """
    tolerance = STRETCH_TOLERANCE if whole_stretch else REMOVAL_TOLERANCE
    run = _Replay(results, case, 0 if exact else tolerance)
    end = min(start + (WAYPOINT_SPACING if whole_stretch else 1), run.trail.removals)
    try:
        with threadpool_limits(1):  # as the workflow's jobs have
            rule = run.follow(start, end)
            if whole_stretch or start == end:
                run.check_end(rule, end)
        outcome = AGREES if run.gap else IDENTICAL
        if run.remarks:
            outcome = NEAR_TIE
    except _Parted as parted:
        outcome = parted.outcome
        run.remarks.append(parted.remark)
    return {
        "domain": case[0],
        "degree": case[1],
        "start": start,
        "removals": end - start,
        "confirmed": run.confirmed,
        "outcome": outcome,
        "gap": run.gap,
        "remark": "; ".join(run.remarks) or None,
    }


def is_exact(results: Path, case: Case) -> bool:
    """Whether this process has the kernels that made a stored run, and so must match every bit."""
    return has_the_kernels_of(results, rule_file(STORED, case))


def middle_waypoint(results: Path, case: Case) -> int:
    """The number of removals before the middle waypoint of a stored run; 0 if it has none."""
    waypoints = Trail.read([results / name for name in trail_files(case)]).waypoints
    return median_low(waypoints) if waypoints else 0


def summary(rows: pd.DataFrame) -> Iterator[str]:
    """What the replays in `rows` come to, in lines of text."""
    for row in rows.dropna(subset="remark").itertuples():
        title = f"{row.domain} degree {row.degree}, from removal {row.start}"
        yield f"{title}: {row.outcome}: {row.remark}"
    counts = [f"{outcome}: {count}" for outcome, count in rows.outcome.value_counts().items()]
    yield f"Replayed {len(rows)} stretches ({'; '.join(counts) or 'none'})."
    yield f"{rows.confirmed.sum()} of their {rows.removals.sum()} removals are confirmed."


class _Replay:
    """With a tolerance of 0, no difference is put down to rounding."""

    def __init__(self, results: Path, case: Case, tolerance: float) -> None:
        self.trail = Trail.read([results / name for name in trail_files(case)])
        self.confirmed = 0  # removals that agree with the log
        self.gap = 0.0  # the largest difference from the trail in what agrees
        self.remarks: list[str] = []
        self._results = results
        self._case = case
        self._tolerance = tolerance
        self._stored = load(results / rule_file(STORED, case))
        reading = Reading(candidates=making.options_for(case).candidates)
        self._equations = Equations(MomentSystem(self._stored.region, case[1]), reading)

    def follow(self, start: int, end: int) -> Points:
        """Make the removals after `start` up to `end`, and return the last rule."""
        rule = self._rule_after(start)
        self._require_close(self._gap_to_log(rule, start), "at the start, the log")
        for number in range(start + 1, end + 1):
            rule = self._remove(rule, number)
            self.confirmed += 1
        return rule

    def check_end(self, rule: Points, number: int) -> None:
        """A stretch must end in its waypoint; the last one in the stored rule, at a dead end."""
        nodes, weights = rule
        if number in self.trail.waypoints:
            waypoint = np.column_stack(self.trail.waypoints[number])
            gap = self._gap_to_table(np.column_stack(rule), waypoint)
            self._require_close(gap, f"after removal {number}, the waypoint")
        if number == self.trail.removals:
            table = np.column_stack([nodes, weights * self._stored.region.volume])
            self._require_close(self._gap_to_table(table, self._stored.table()), "the stored rule")
            if (removal := next_removal(self._equations, rule)) is not None:
                after = self._equations.unpack(removal.iterates[-1])
                raise self._parted(rule, after, np.inf, "a node can go where the stored run ends")

    def _rule_after(self, number: int) -> Points:
        if number in self.trail.waypoints:
            return self.trail.waypoints[number]
        if number > 0:
            raise _Parted(DIFFERS, f"there is no waypoint after removal {number}")
        paths = (self._results / rule_file(STORED, c) for c in starts_in_tables(self._case))
        try:
            return making.first_rule(self._case, [load(path) for path in paths])
        except BuildError as error:
            raise _Parted(DIFFERS, str(error)) from error

    def _gap_to_log(self, rule: Points, number: int) -> float:
        if len(rule[1]) != self.trail.node_counts[number]:
            return np.inf
        return gap_between(sums_of(rule), self.trail.sums[number])

    def _gap_to_table(self, table: Array, stored: Array) -> float:
        gap = difference(table, stored)
        if self._tolerance and gap > self._tolerance and self._case[0] == "T2xT2":
            # The start is the same on both triangles, so its predictors tie in pairs. The other
            # choice leads to the mirror image of the run, which has the same sums.
            gap = difference(table[:, [2, 3, 0, 1, 4]], stored)
            if gap <= self._tolerance:
                self.remarks.append("two equal predictors led it to the run's mirror image")
        return gap

    def _require_close(self, gap: float, what: str) -> None:
        if not gap <= self._tolerance:
            raise _Parted(DIFFERS, f"{what} is off by {gap:.1e}")
        self.gap = max(gap, self.gap)

    def _remove(self, before: Points, number: int) -> Points:
        def is_logged(rule: Points) -> bool:
            return self._gap_to_log(rule, number) <= self._tolerance

        removal = next_removal(self._equations, before)
        if removal is None:
            raise self._parted(before, None, np.inf, f"removal {number} finds no node that can go")
        after = self._equations.unpack(removal.iterates[-1])
        if self._tolerance and not is_logged(after):
            tie = parting.near_tie(self._equations, before, is_logged)
            if tie is not None:
                after, lengths = tie
                self.remarks.append(f"removal {number} turns on {lengths}")
        gap = self._gap_to_log(after, number)
        if not is_logged(after):
            remark = f"after removal {number}, the log is off by {gap:.1e}"
            raise self._parted(before, after, gap, remark)
        self.gap = max(gap, self.gap)

        if not self._tolerance:  # other rounding may take an iteration more or less
            stored = [removals(self._stored)[key][number - 1] for key in RECORDED]
            if record(self._equations, removal) != stored:
                raise _Parted(DIFFERS, f"the rule's file has other iterations for removal {number}")
        return after

    def _parted(self, before: Points, after: Points | None, gap: float, remark: str) -> _Parted:
        if self._tolerance and parting.is_unstable(self._equations, before, after, self.gap, gap):
            return _Parted(UNSTABLE, remark)
        return _Parted(DIFFERS, remark)
