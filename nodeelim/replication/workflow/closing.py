"""The lines with which a run ends: how it compares with the committed results."""

import io
import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from nodeelim.exact.validity import is_valid
from nodeelim.replication.analysis import standing
from nodeelim.replication.arithmetic import PORTABLE_KERNELS
from nodeelim.replication.recorded import RecordedRun
from nodeelim.replication.results import CLAIMS, NODE_COUNTS, REPLICATED, Result
from nodeelim.replication.schemas import CASE
from nodeelim.replication.stored import outcomes
from nodeelim.replication.workflow.committed import NAMES, committed
from nodeelim.replication.workflow.judgement import judgement

MOST_NAMED = 4  # files or cases


def closing(results: Path) -> Iterator[str]:
    run = RecordedRun(results)
    yield from replication_lines(run.value("rebuilt"))
    if any(committed(name) is None for name in NAMES):
        yield "There are no committed results to compare with."
        return
    before = json.loads(committed("manifest.json") or "")["checksums"]
    now = run.checksums
    if before == now:
        yield f"Identical to the committed results: all {len(now)} files have the same bytes."
        return
    changed = [name for name in now if before.get(name) != now[name]]
    if changed:
        yield f"Not as committed: {len(changed)} of {len(now)} files differ ({_some(changed)})."
    else:
        yield f"Not as committed: the run lacks {_some([n for n in before if n not in now])}."

    counts = _beside_committed(run, NODE_COUNTS, CASE)
    replicated = _beside_committed(run, REPLICATED, CASE)
    verdicts = _beside_committed(run, CLAIMS, ["id"])
    yield changes("Node counts", counts, "n_elim")
    yield changes("Replicated counts", replicated, "nodes")
    yield changes("Verdicts", verdicts, "verdict")
    if run.manifest["kernels"] != PORTABLE_KERNELS:
        yield "Its arithmetic was not portable, so other bytes are expected."
    valid = [is_valid(rule) for rule in [*run.value("run_rules"), *run.value("rebuilt_rules")]]
    rebuilt = replicated[replicated.index.isin(run.contents.rebuilt_cases)]
    is_stale = standing.is_stale(run.value("rebuilt"))
    yield from judgement(valid, run.value("proofs").proved, counts, rebuilt, verdicts, is_stale)


def replication_lines(rows: pd.DataFrame) -> Iterator[str]:
    """What the run did by the paper's method, and what it found. `rows` is rebuilt.csv."""
    rebuilt = rows[rows.check == standing.REBUILT]
    stored = rows[rows.check != standing.REBUILT]
    replayed = rows[rows.check == standing.REPLAYED]
    yield f"The paper's method built {len(rebuilt)} rules{_tally(rebuilt)}."
    yield f"{len(stored)} more are stored input."
    if len(replayed):
        yield f"For {len(replayed)} of those, one removal each was repeated{_tally(replayed)}."
    if standing.is_stale(rows):
        differing = rows[rows.outcome == outcomes.DIFFERS]
        names = [f"{row.domain} degree {row.degree}" for row in differing.itertuples()]
        yield (
            "WARNING: the stored results belong to other code, since this code gives other numbers "
            f"for {_some(names)}. The tables and figures show both. The verdicts mix the two, "
            "until the target whole_replication has made the stored results again."
        )
    elif standing.only_rounding_differs(rows):
        yield (
            "With other kernels, the paper's method rounds otherwise and may end at other counts. "
            "The tables show both; the verdicts rest on the stored rules."
        )


def _tally(rows: pd.DataFrame) -> str:
    counts = [f"{outcome}: {count}" for outcome, count in rows.outcome.value_counts().items()]
    return f" (against the store, {'; '.join(counts)})" if counts else ""


def _some(names: list[str]) -> str:
    shown = ", ".join(names[:MOST_NAMED])
    return f"{shown}, ..." if len(names) > MOST_NAMED else shown


def _beside_committed(run: RecordedRun, result: Result, key: list[str]) -> pd.DataFrame:
    """The run's rows of a result, with each committed column as <name>_was.

    The committed file may have other columns than this code writes, so it is read without a schema.
    """
    was = pd.read_csv(io.StringIO(committed(result.file) or ""), dtype_backend="numpy_nullable")
    return run.value(result.name).merge(was, "left", key, suffixes=("", "_was")).set_index(key)


def changes(title: str, rows: pd.DataFrame, column: str) -> str:
    """One line on how a column differs from the committed one."""
    pairs = rows[[column, f"{column}_was"]].astype("string").fillna("none")
    moved = []
    for key, now, was in pairs.itertuples():
        if now != was:
            name = key if isinstance(key, str) else f"{key[0]} degree {key[1]}"
            moved.append(f"{name}: {now}, was {was}")
    if moved:
        return f"{title} that changed: {'; '.join(moved)}."
    return f"{title}: all {len(pairs)} are as committed."
