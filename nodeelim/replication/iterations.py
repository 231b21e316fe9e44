"""results/iterations.csv: the iterations of each accepted solve, by size and by stage."""

from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from statistics import median
from typing import Any

from nodeelim.replication.stored import removals
from nodeelim.rules.rule import Rule

LAST_STAGE = 0.1  # share of a run's removals
SIZES = {"up to 100": 100, "101 to 400": 400, "401 to 1000": 1000, "over 1000": 10**9}
PUBLISHED = {"early": (1, 3), "late": (3, 7)}
#: The tests of convergence: ours on the 2-norm of f, and the authors' program's on the monomials.
TESTS = {"norm": "iterations", "monomial": "monomial_iterations"}


def by_stage(runs: Iterable[Sequence[int]]) -> dict[str, list[int]]:
    stages: dict[str, list[int]] = {"early": [], "late": []}
    for run in runs:
        border = len(run) - ceil(LAST_STAGE * len(run))
        stages["early"] += run[:border]
        stages["late"] += run[border:]
    return stages


def share_in_range(counts: Sequence[int], stage: str) -> float:
    """Of the solves that take no more iterations than published; and, if late, no fewer."""
    low, high = PUBLISHED[stage]
    return sum((stage == "early" or low <= count) and count <= high for count in counts) / len(
        counts
    )


def iteration_rows(rules: Sequence[Rule]) -> Iterator[dict[str, Any]]:
    def size(rule: Rule) -> str:
        return next(
            name for name, most in SIZES.items() if rule.region.equations(rule.degree) <= most
        )

    for name in (*SIZES, "all"):
        logs = [removals(rule) for rule in rules if name in ("all", size(rule))]
        for test, key in TESTS.items():
            for stage, counts in by_stage(log[key] for log in logs).items():
                if counts:
                    yield {
                        "equations": name,
                        "test": test,
                        "stage": stage,
                        "solves": len(counts),
                        "median": f"{median(counts):g}",
                        "percent_in_range": round(100 * share_in_range(counts, stage)),
                        "most": max(counts),
                    }
