"""The lines with which a run ends: how it compares with the committed results."""

import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from nodeelim.common.files import read_json
from nodeelim.exact.validity import is_valid
from nodeelim.replication import schemas
from nodeelim.replication.arithmetic import PORTABLE_KERNELS
from nodeelim.replication.contents import Contents, rule_file
from nodeelim.replication.schemas import CASE
from nodeelim.replication.stored import outcomes
from nodeelim.replication.workflow.committed import NAMES, committed
from nodeelim.rules.loading import load

MOST_NAMED = 4  # files
#: By how much the total may move: a share, and at least so many nodes. Seeds move it by 0.4%.
ALLOWED_SHARE, ALLOWED_NODES = 0.005, 2


def closing(results: Path, contents: Contents) -> Iterator[str]:
    yield stored_standing(schemas.read(results / "rebuilt.csv"), len(contents.stored_cases))
    manifest, counts, claims = map(committed, NAMES)
    if manifest is None or counts is None or claims is None:
        yield "There are no committed results to compare with."
        return
    own = read_json(results / "manifest.json")
    before, now = json.loads(manifest)["checksums"], own["checksums"]
    if before == now:
        yield f"Identical to the committed results: all {len(now)} files have the same bytes."
        return
    changed = [name for name in now | before if before.get(name) != now.get(name)]
    differing = [name for name in changed if name in now] or changed
    names = ", ".join(differing[:MOST_NAMED]) + ", ..." * (len(differing) > MOST_NAMED)
    yield f"Not as committed: {len(differing)} of {len(now)} files differ ({names})."

    nodes = _beside(results / "counts.csv", counts, CASE)
    verdicts = _beside(results / "claims.csv", claims, ["id"])
    yield _changes("Node counts", nodes, "n_elim")
    yield _changes("Replicated counts", nodes, "replicated")
    yield _changes("Verdicts", verdicts, "verdict")
    if own["kernels"] != PORTABLE_KERNELS:
        valid = [is_valid(load(results / rule_file("rules", case))) for case in contents.cases]
        yield from judgement(valid, schemas.read(results / "proofs.csv").proved, nodes, verdicts)


def judgement(
    valid: list[bool], proved: pd.Series, nodes: pd.DataFrame, verdicts: pd.DataFrame
) -> Iterator[str]:
    """Whether a run that could not have the committed bytes bears the committed results out."""
    shared = nodes.dropna(subset="n_elim_was")
    if shared.empty:
        yield "The run shares no case with the committed results, so it cannot be judged."
        return
    total, was = shared.n_elim.sum(), shared.n_elim_was.sum()
    bound, same = (
        max(int(ALLOWED_SHARE * was), ALLOWED_NODES),
        verdicts.verdict == verdicts.verdict_was,
    )
    tests = {
        f"{sum(valid)} of {len(valid)} rules are valid": all(valid),
        f"{proved.sum()} of {len(proved)} are proved": proved.all(),
        f"the total is {total} nodes against {was}, and may differ by {bound}": abs(total - was)
        <= bound,
        f"{same.sum()} of {len(same)} verdicts are the same": same.all(),
    }
    answer = "bears the committed results out" if all(tests.values()) else "does NOT bear them out"
    yield f"Its arithmetic was not portable, so other bytes are expected. The run {answer}:"
    yield from (f"  {'ok    ' if passed else 'FAILED'}  {text}" for text, passed in tests.items())


def stored_standing(rebuilt: pd.DataFrame, count: int) -> str:
    if stale := outcomes.files_with(outcomes.DIFFERS, rebuilt):
        return (
            "WARNING: the stored results no longer belong to this code, which gives other bytes "
            f"for {', '.join(stale)}. The report's replicated curves and verdicts are those of the "
            "old code; the target replication makes them again."
        )
    same = outcomes.files_with(outcomes.SAME, rebuilt)
    return f"The {count} replicated rules are stored input; " + (
        f"this code made {len(same)} of them again, with the same bytes."
        if same
        else "whether they belong to this code was not checked, as other kernels made them."
    )


def _beside(path: Path, old: str, key: list[str]) -> pd.DataFrame:
    """The run's rows, with the committed columns as <name>_was."""
    was = schemas.schema_of(path).parse(old, f"the committed {path.name}")
    return schemas.read(path).merge(was, "left", key, suffixes=("", "_was")).set_index(key)


def _changes(title: str, rows: pd.DataFrame, column: str) -> str:
    pairs = rows[[column, f"{column}_was"]].dropna(how="all").astype("string").fillna("none")
    moved = [
        f"{key if isinstance(key, str) else '{} degree {}'.format(*key)}: {now}, was {was}"
        for key, now, was in pairs.itertuples()
        if now != was
    ]
    if moved:
        return f"{title} that changed: {'; '.join(moved)}."
    return f"{title}: all {len(pairs)} are as committed."
