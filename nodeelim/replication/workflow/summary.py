"""The closing summary of a run, which compares each method's results with the reference results.

Agreement is tested only if a method's code and settings are those of the reference, so that
rounding and the seed are all that can differ. Otherwise its changed counts are only listed.
"""

import io
import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from nodeelim.replication.analysis.spread import rounding_tolerance, seed_tolerance
from nodeelim.replication.claims.claim import DIFFERS
from nodeelim.replication.filenames import INDEX_FILE, REPLICATION, SEEDS_FILE, rule_file
from nodeelim.replication.manifest import read_manifest
from nodeelim.replication.schemas import CASE
from nodeelim.replication.sources import RunData
from nodeelim.replication.workflow.reference import NAMES, read_reference

# The settings that must be those of the reference, for each comparison.
SOLVER_SETTINGS = ("rules", "symmetry", "effort")
VERDICT_SETTINGS = ("degrees", "variant_degrees", "samples", "study_seed", "half_width", "error")


class Comparison(NamedTuple):
    """A run's manifest, counts.csv and claims.csv, joined with those of the reference. In the data
    frames, the reference's column <name> is called <name>_was."""

    manifest: Mapping[str, Any]
    reference: Mapping[str, Any]
    counts: pd.DataFrame
    claims: pd.DataFrame

    def has_same_code(self, method: str) -> bool:
        return self.manifest["keys"][method] == self.reference.get("keys", {}).get(method)

    def has_same_settings(self, names: tuple[str, ...]) -> bool:
        theirs = self.reference.get("settings", {})
        return all(self.manifest["settings"][name] == theirs.get(name) for name in names)

    def list_changed_files(self) -> list[str]:
        now, before = self.manifest["checksums"], self.reference["checksums"]
        return [n for n in now if now[n] != before.get(n) and n != f"results/{INDEX_FILE}"]


def summarize_run(data: RunData) -> Iterator[str]:
    reference, counts, claims = map(read_reference, NAMES)
    if reference is None or counts is None or claims is None:
        yield "There are no reference results to compare with."
        return
    comparison = Comparison(
        read_manifest(data.results),
        json.loads(reference),
        _join_reference(data["counts"], counts, CASE),
        _join_reference(data["claims"], claims, ["id"]),
    )
    changed = comparison.list_changed_files()
    total = len(comparison.manifest["checksums"])
    if not changed:
        yield f"All {total} files are bitwise identical to the reference results."
        return
    yield f"{len(changed)} of {total} files differ from the reference results."
    yield "The paper's method:"
    yield from (f"  {line}" for line in judge_paper_method(comparison, data["study"]))
    yield "Our solver:"
    proved = data["proofs"].proved
    yield f"  {proved.sum()} of its {len(proved)} rules are proved to exist."
    yield from (f"  {line}" for line in judge_solver(comparison, data["seeds"]))


def judge_paper_method(comparison: Comparison, study: pd.DataFrame) -> Iterator[str]:
    counts = comparison.counts.dropna(subset=["replicated", "replicated_was"])
    claims = comparison.claims
    yield describe_changes("Node counts", counts, "replicated")
    has_same_evidence = comparison.has_same_settings(VERDICT_SETTINGS)
    if has_same_evidence:
        yield describe_changes("Verdicts", claims, "verdict")
    else:
        yield "Verdicts are not compared, since the cases or settings differ from the reference."
    if not comparison.has_same_code("paper"):
        yield "Agreement is not tested, since the code, parameters or packages have changed."
        return
    changed = comparison.list_changed_files()
    is_new = [f"results/{rule_file(REPLICATION, case)}" in changed for case in counts.index]
    tolerance = rounding_tolerance(study, counts.replicated_was.loc[is_new].sum())
    # Rounding acts like a perturbed start, so a verdict may change between "holds" and "depends".
    is_reversed = (claims.verdict == DIFFERS) != (claims.verdict_was == DIFFERS)
    has_reversal = has_same_evidence and is_reversed.any()
    yield from _conclude(counts.replicated, counts.replicated_was, tolerance, has_reversal)


def judge_solver(comparison: Comparison, seeds: pd.DataFrame) -> Iterator[str]:
    """Compare our solver's counts with the reference. `seeds` has its counts with other seeds."""
    counts = comparison.counts.dropna(subset="n_elim_was")
    yield describe_changes("Node counts", counts, "n_elim")
    if not (comparison.has_same_code("solver") and comparison.has_same_settings(SOLVER_SETTINGS)):
        yield "Agreement is not tested, since the code, settings or packages have changed."
        return
    reference = counts.n_elim_was.rename("nodes").reset_index()
    measured = seeds.merge(reference[CASE])
    if measured.empty:
        yield f"Agreement is not tested, since {SEEDS_FILE} has no counts for this run."
        return
    tolerance = seed_tolerance(reference, measured)
    yield from _conclude(counts.n_elim, counts.n_elim_was, tolerance, False)


def _conclude(now: pd.Series, was: pd.Series, tolerance: int, has_reversal: bool) -> Iterator[str]:
    if now.empty:
        yield "Agreement is not tested, since the reference results have none of the run's cases."
        return
    yield f"{now.sum()} nodes in total (reference: {was.sum()}, tolerance: {tolerance})."
    if has_reversal:
        yield f"A verdict changed to or from {DIFFERS!r}, which rounding should not cause."
    agrees = abs(now.sum() - was.sum()) <= tolerance and not has_reversal
    yield f"This {'confirms' if agrees else 'does NOT confirm'} the reference results."


def describe_changes(title: str, rows: pd.DataFrame, column: str) -> str:
    """One line on how a column differs from that of the reference."""
    pairs = rows[[column, f"{column}_was"]].astype("string").fillna("none")
    moved = []
    for key, now, was in pairs.itertuples():
        if now != was:
            name = key if isinstance(key, str) else f"{key[0]} degree {key[1]}"
            moved.append(f"{name}: {now}, was {was}")
    if moved:
        return f"{title} that changed: {'; '.join(moved)}."
    return f"{title}: all {len(pairs)} are unchanged."


def _join_reference(rows: pd.DataFrame, reference: str, key: list[str]) -> pd.DataFrame:
    """Join `rows` with the CSV text `reference`, whose columns may be those of other code."""
    was = pd.read_csv(io.StringIO(reference), dtype_backend="numpy_nullable")
    return rows.merge(was, "left", key, suffixes=("", "_was")).set_index(key)
