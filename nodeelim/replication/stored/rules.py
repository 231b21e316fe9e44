"""Load the starting rules of a replicated rule, and store the result in the cache."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nodeelim.common.arrays import Array
from nodeelim.common.errors import BuildError
from nodeelim.domains import as_domain
from nodeelim.exact.validity import is_valid
from nodeelim.replication.cases import Case, candidates, equations, starts_in_tables
from nodeelim.replication.filenames import REPLICATION, rule_file
from nodeelim.replication.stored.cache import record_entry, rule_entry
from nodeelim.replication.stored.trail import Trail
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import RECORDED, Run


def reading_of(case: Case) -> Reading:
    """The settings with which a case of Tables 1-4 is replicated."""
    return Reading(candidates=candidates(equations(case)))


def load_starts(results: Path, case: Case) -> dict[str, Array]:
    """The argument `starts` of `run_elimination`, from the replicated rules in `results`."""
    paths = {start[0]: results / rule_file(REPLICATION, start) for start in starts_in_tables(case)}
    return {name: load(path).table() for name, path in paths.items()}


def store_rule(
    results: Path,
    case: Case,
    starts: Mapping[str, Array],
    run: Run,
    seconds: float,
    commit: str | None = None,
) -> None:
    """Write a run of `run_elimination` into the cache: its rule, its trail, and its row of the
    index, with the key of the current code. `commit` defaults to the current one."""
    provenance = {
        "method": "paper",
        "options": {"candidates": reading_of(case).candidates},
        "symmetry": {"route": ["none"], "generators": "none", "order": 1},
        "starts": [{"domain": n, "degree": case[1], "nodes": len(t)} for n, t in starts.items()],
        "work": {"solves": run.tally.solves, "failed_solves": run.tally.failed_solves},
        "removals": {name: [row[k] for row in run.records] for k, name in enumerate(RECORDED)},
    }
    rule = make_rule(case, run, provenance)
    entry = rule_entry(case)
    paths = [results / name for name in entry.files]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
    rule.save(paths[0])
    Trail.of(run).write(paths[1:])
    record_entry(results, entry, seconds, commit)


def make_rule(case: Case, run: Run, provenance: Mapping[str, Any]) -> Rule:
    """The final rule of a run. Raise BuildError if it fails the independent validity check."""
    table = run.table(as_domain(case[0]))
    rule = Rule(*case, table[:, :-1], table[:, -1], provenance)
    if not is_valid(rule):
        raise BuildError(f"the paper's method gave {rule!r}, which fails the independent check")
    return rule
