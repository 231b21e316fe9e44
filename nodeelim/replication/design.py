"""What the replication runs: its variants, its integrands and their sizes.

The domains and degrees are in config.yaml. docs/extending.md shows how to add each.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from nodeelim.replication.cases import Case
from nodeelim.replication.integrands import BUILT_IN, Integrand

#: The largest change of a start, relative to a weight or to a node's distance from the boundary.
PERTURBATION = 0.01
DISCUSSED_DEGREES = (5, 7, 9)  # of the triangle rules that the paper describes one by one
DRAWN_DEGREES = (*DISCUSSED_DEGREES, 29)  # and of those that it draws
SYMMETRIC_CASE = ("T2", 9)  # where the paper's run, unlike ours, ended at a symmetric rule
BLOCK_DEGREES = (9, 11)  # of the rules on T2xT2 whose errors are drawn block by block
ORIENTED_DEGREE = 9  # of the rules that are tried in every orientation

#: Where the variants are compared: cases that are cheap enough for many runs.
STUDY_DEGREES = {
    "T2": [5, 7, 9, 13, 17, 21], "T3": [5, 7, 9], "T4": [5], "T2xT2": [5], "C3": [6], "B3": [6],
}  # fmt: skip
STUDY_SEED = 0

# The roles of a variant. The runs of the first three are cached; a reading can affect a verdict.
BASELINE = "baseline"
ALTERNATIVE = "alternative"
READING = "reading"
OWN = "own"


class Variant(NamedTuple):
    """The paper's method with other `settings`, which are fields of `Reading`."""

    label: str
    settings: Mapping[str, Any]
    role: str = OWN


PAPER = "linearized"
AS_PRINTED = "as-printed"
VARIANTS = {
    PAPER: Variant("the paper's method", {}, BASELINE),
    "column-norm": Variant("column norm", {"criterion": "column-norm"}, ALTERNATIVE),
    "linearized-no-penalty": Variant("no penalty", {"penalty": False}, ALTERNATIVE),
    "column-norm-no-penalty": Variant(
        "column norm, no penalty", {"criterion": "column-norm", "penalty": False}, ALTERNATIVE
    ),
    "first-k": Variant("only the first K predictors", {"count_successes": False}, READING),
    "hard-cap": Variant("hard bound on t", {"bound": "hard"}, READING),
    "no-bound": Variant("no bound on t", {"bound": "none"}, READING),
    AS_PRINTED: Variant("as published", {"bound": "none", "count_successes": False}, READING),
    "one-candidate": Variant("K = 1", {"candidates": 1}, READING),
    "partial-norm": Variant("ranking without the removed node", {"whole_norm": False}, READING),
    "unit-volume": Variant("weights at unit volume", {"true_volume": False}, READING),
}

PAPERS_INTEGRAND = "exponential"  # the only one that affects a verdict
INTEGRANDS: dict[str, Integrand] = dict(BUILT_IN)


def variants(*roles: str) -> list[str]:
    return [name for name, variant in VARIANTS.items() if variant.role in roles]


def studied_variants() -> list[str]:
    """The variants of the project's own study."""
    return variants(BASELINE, ALTERNATIVE, READING)


class Starts(NamedTuple):
    """The perturbed starts of one case of the study."""

    number: int
    seed: int
    perturbation: float


def starts_of(case: Case) -> Starts:
    is_discussed = case[0] == "T2" and case[1] in DISCUSSED_DEGREES
    return Starts(20 if is_discussed else 5, STUDY_SEED, PERTURBATION)
