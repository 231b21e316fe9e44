"""Repeat removals of a cached run from one of its waypoints, and compare them with its trail.

A *segment* is the part of a run from one waypoint to the next, or to the final rule.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import BuildError
from nodeelim.replication.cases import Case
from nodeelim.replication.filenames import REPLICATION, rule_file
from nodeelim.replication.stored import divergence
from nodeelim.replication.stored.rules import load_starts, reading_of
from nodeelim.replication.stored.trail import Trail, gap_between
from nodeelim.replication.stored.triangles import difference
from nodeelim.rules.loading import load
from nodeelim.solver.paper.elimination import Removal
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.runs import (
    RECORDED,
    WAYPOINT_SPACING,
    iterate_removals,
    log_sums,
    make_start,
    record,
)
from nodeelim.solver.system import MomentSystem

REMOVAL_TOLERANCE = 1e-9  # absolute, on each sum of the log after one removal
SEGMENT_TOLERANCE = 1e-6  # absolute, on each sum, coordinate and weight throughout a segment

# The outcomes of a replay.
IDENTICAL = "identical"  # in every bit
AGREES = "within tolerance"
NEAR_TIE = "near tie"  # it chose another node, and then continued with the logged one
SENSITIVE = "sensitive to rounding"  # it ended early, at a removal that amplifies rounding
DIFFERS = "differs"


class _DivergenceError(Exception):
    """The replay has diverged from the trail, and cannot continue."""

    def __init__(self, outcome: str, remark: str) -> None:
        self.outcome = outcome
        self.remark = remark


def replay(
    results: Path, case: Case, start: int, *, whole_segment: bool, exact: bool
) -> dict[str, Any]:
    """Replay a run from its rule after `start` removals, and return a row of `schemas.REPLAYS`.

    The replay makes one removal, or all those of the segment. If `exact`, every bit must agree.
    """
    tolerance = SEGMENT_TOLERANCE if whole_segment else REMOVAL_TOLERANCE
    run = _Replay(results, case, 0 if exact else tolerance)
    end = min(start + (WAYPOINT_SPACING if whole_segment else 1), run.trail.removals)
    try:
        with threadpool_limits(1):  # as in the run itself
            rule = run.follow(start, end)
            if whole_segment:
                run.check_end(rule, end)
        outcome = AGREES if run.gap else IDENTICAL
        if run.remarks:
            outcome = NEAR_TIE
    except _DivergenceError as error:
        outcome = error.outcome
        run.remarks.append(error.remark)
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


def summarize_replays(rows: pd.DataFrame) -> Iterator[str]:
    """The lines of a report on the replays in `rows`."""
    for row in rows.dropna(subset="remark").itertuples():
        title = f"{row.domain} degree {row.degree}, from removal {row.start}"
        yield f"{title}: {row.outcome}: {row.remark}"
    counts = [f"{outcome}: {count}" for outcome, count in rows.outcome.value_counts().items()]
    yield f"Replayed {len(rows)} segments ({'; '.join(counts) or 'none'})."
    yield f"{rows.confirmed.sum()} of their {rows.removals.sum()} removals are confirmed."


class _Replay:
    """The state of one replay. With a tolerance of 0, no difference is attributed to rounding."""

    def __init__(self, results: Path, case: Case, tolerance: float) -> None:
        self.trail = Trail.read(results, case)
        self.confirmed = 0  # removals that agree with the log
        self.gap = 0.0  # the largest difference from the trail over those removals
        self.remarks: list[str] = []
        self._results = results
        self._case = case
        self._tolerance = tolerance
        self._stored = load(results / rule_file(REPLICATION, case))
        self._equations = Equations(MomentSystem(self._stored.region, case[1]), reading_of(case))
        self._removals: Iterator[Removal] = iter(())

    def follow(self, start: int, end: int) -> Points:
        """Make the removals after `start` up to `end`, and return the last rule."""
        rule = self._rule_after(start)
        self._require_close(self._gap_to_log(rule, start), "at the start, the log")
        self._removals = iterate_removals(self._equations, rule)
        for number in range(start + 1, end + 1):
            rule = self._remove(rule, number)
            self.confirmed += 1
        return rule

    def check_end(self, rule: Points, number: int) -> None:
        """Compare the last rule of a segment with its waypoint. At the end of the run, compare it
        with the stored rule, and check that no further node can be removed."""
        nodes, weights = rule
        if number in self.trail.waypoints:
            waypoint = np.column_stack(self.trail.waypoints[number])
            gap = self._gap_to_table(np.column_stack(rule), waypoint)
            self._require_close(gap, f"after removal {number}, the waypoint")
        if number == self.trail.removals:
            table = np.column_stack([nodes, weights * self._stored.region.volume])
            self._require_close(self._gap_to_table(table, self._stored.table()), "the stored rule")
            if (removal := next(self._removals, None)) is not None:
                after = self._equations.unpack(removal.iterates[-1])
                raise self._diverge(rule, after, np.inf, "the stored rule has a removable node")

    def _rule_after(self, number: int) -> Points:
        if number in self.trail.waypoints:
            return self.trail.waypoints[number]
        if number > 0:
            raise _DivergenceError(DIFFERS, f"there is no waypoint after removal {number}")
        try:
            return make_start(self._equations, load_starts(self._results, self._case))
        except BuildError as error:
            raise _DivergenceError(DIFFERS, str(error)) from error

    def _gap_to_log(self, rule: Points, number: int) -> float:
        if len(rule[1]) != self.trail.node_counts[number]:
            return np.inf
        return gap_between(log_sums(rule), self.trail.sums[number])

    def _gap_to_table(self, table: Array, stored: Array) -> float:
        gap = difference(table, stored)
        if self._tolerance and gap > self._tolerance and self._case[0] == "T2xT2":
            # The start is the same on both triangles, so its predictors tie in pairs. The other
            # choice leads to the mirror image of the run, which has the same sums.
            gap = difference(table[:, [2, 3, 0, 1, 4]], stored)
            if gap <= self._tolerance:
                self.remarks.append("a tie of two predictors led to the run's mirror image")
        return gap

    def _require_close(self, gap: float, what: str) -> None:
        if not gap <= self._tolerance:
            raise _DivergenceError(DIFFERS, f"{what} differs by {gap:.1e}")
        self.gap = max(gap, self.gap)

    def _remove(self, before: Points, number: int) -> Points:
        def is_logged(rule: Points) -> bool:
            return self._gap_to_log(rule, number) <= self._tolerance

        removal = next(self._removals, None)
        if removal is None:
            raise self._diverge(before, None, np.inf, f"removal {number} finds no removable node")
        after = self._equations.unpack(removal.iterates[-1])
        if self._tolerance and not is_logged(after):
            tie = divergence.find_near_tie(self._equations, before, is_logged)
            if tie is not None:
                after, lengths = tie
                self.remarks.append(f"removal {number} depends on {lengths}")
                self._removals = iterate_removals(self._equations, after)
        gap = self._gap_to_log(after, number)
        if not is_logged(after):
            remark = f"after removal {number}, the log differs by {gap:.1e}"
            raise self._diverge(before, after, gap, remark)
        self.gap = max(gap, self.gap)

        if not self._tolerance:  # with other rounding, the iteration counts may differ
            stored = [self._stored.provenance["removals"][key][number - 1] for key in RECORDED]
            if record(self._equations, removal) != stored:
                remark = f"the rule's file has other iteration counts for removal {number}"
                raise _DivergenceError(DIFFERS, remark)
        return after

    def _diverge(
        self, before: Points, after: Points | None, gap: float, remark: str
    ) -> _DivergenceError:
        if self._tolerance and divergence.is_sensitive(
            self._equations, before, after, self.gap, gap
        ):
            return _DivergenceError(SENSITIVE, remark)
        return _DivergenceError(DIFFERS, remark)
