"""iterations.csv: the iterations of each accepted solve, by size and by stage."""

from collections.abc import Iterable, Sequence
from math import ceil
from statistics import median

import pandas as pd

from nodeelim.replication.cases import WIDE_UP_TO
from nodeelim.replication.results import ITERATIONS
from nodeelim.rules.rule import Rule

LAST_STAGE = 0.1  # share of a run's removals
#: The classes of systems, which are those of the two values of K, and the largest M in each.
SIZES = {f"up to {WIDE_UP_TO}": WIDE_UP_TO, f"over {WIDE_UP_TO}": 10**9}
PUBLISHED = {"early": (1, 3), "late": (3, 7)}
MOST = 10  # iterations that the paper reports
#: The tests of convergence: ours on the 2-norm of f, and the authors' program's on the monomials.
TESTS = {"norm": "iterations", "monomial": "monomial_iterations"}


def by_stage(runs: Iterable[Sequence[int]]) -> dict[str, list[int]]:
    """The iteration counts of some runs, split into those of early and of late removals."""
    stages: dict[str, list[int]] = {"early": [], "late": []}
    for run in runs:
        border = len(run) - ceil(LAST_STAGE * len(run))
        stages["early"] += run[:border]
        stages["late"] += run[border:]
    return stages


def share_in_range(counts: Sequence[int], stage: str) -> float:
    """The share of the solves that take no more iterations than published; and, if late, no
    fewer."""
    low, high = PUBLISHED[stage]
    return float(pd.Series(counts).between(low if stage == "late" else 0, high).mean())


def iterations(rules: Sequence[Rule]) -> pd.DataFrame:
    """The rows of iterations.csv, from the replicated rules."""

    def logs(size: str) -> list[dict[str, list[int]]]:
        return [rule.provenance["removals"] for rule in rules if size in ("all", _size(rule))]

    return ITERATIONS.frame(
        {
            "equations": size,
            "test": test,
            "stage": stage,
            "solves": len(counts),
            "median": median(counts),
            "percent_in_range": round(100 * share_in_range(counts, stage)),
            "most": max(counts),
        }
        for size in (*SIZES, "all")
        for test, key in TESTS.items()
        for stage, counts in by_stage(log[key] for log in logs(size)).items()
        if counts
    )


def _size(rule: Rule) -> str:
    return next(name for name, most in SIZES.items() if rule.region.equations(rule.degree) <= most)
