"""The jobs of the target `replay`, which checks the cached runs without recomputing them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from nodeelim.common.records import read_rows
from nodeelim.replication.cases import Case, starts_in_tables
from nodeelim.replication.filenames import REPLICATION, rule_file, trail_files
from nodeelim.replication.keys import rule_key
from nodeelim.replication.stored.cache import read_index
from nodeelim.solver.paper.runs import WAYPOINT_SPACING


def list_segments(results: Path, cases: Sequence[Case]) -> Iterator[tuple[Case, int]]:
    """The segments that can be replayed, each as its case and the number of removals before it.

    A segment runs from one waypoint to the next. Its rule must have this code's key. The first one
    also needs the original starting rules, which a run with other instruction sets may have
    replaced.
    """
    index = read_index(results)
    for case in cases:
        row, *starts = (
            index.get(rule_file(REPLICATION, other), {})
            for other in (case, *starts_in_tables(case))
        )
        if row.get("key") == rule_key(case):
            removals = len(read_rows(results / trail_files(case)[0])) - 1
            has_starts = all(s.get("instruction_sets") == row["instruction_sets"] for s in starts)
            first = 0 if has_starts else WAYPOINT_SPACING
            yield from ((case, start) for start in range(first, removals or 1, WAYPOINT_SPACING))
