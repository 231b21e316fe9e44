"""The jobs of the target `replay`, which checks the project's cache as it stands."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from nodeelim.common.records import read_rows
from nodeelim.replication.cases import Case, starts_in_tables
from nodeelim.replication.filenames import REPLICATION, rule_file, trail_files
from nodeelim.replication.keys import rule_key
from nodeelim.replication.stored.cache import read_index
from nodeelim.solver.paper.runs import WAYPOINT_SPACING


def list_stretches(results: Path, cases: Sequence[Case]) -> Iterator[tuple[Case, int]]:
    """The case of each stretch that this code can replay, and the removals before its start.

    A rule must have this code's key. Its first stretch also needs the rules that it started from,
    which a run with other instruction sets may have replaced.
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
