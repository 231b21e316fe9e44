"""The design of the replication's experiments, fixed before they ran."""

from typing import Any, NamedTuple

WIDE_UP_TO = 1000  # equations; up to here K = 5, and above, where that would take days, K = 1
PERTURBATION = 0.01  # of a starting rule: the largest relative change of a weight or slack
DISCUSSED_DEGREES = (5, 7, 9)  # of the triangle rules that the paper describes one by one


class Variant(NamedTuple):
    """A label for people, and how the method differs from our reading of the paper."""

    label: str
    settings: dict[str, Any]


PAPER = "linearized"
ALTERNATIVES = {
    "column-norm": Variant("column norm", {"criterion": "column-norm"}),
    "linearized-no-penalty": Variant("no penalty", {"penalty": False}),
    "column-norm-no-penalty": Variant(
        "column norm, no penalty", {"criterion": "column-norm", "penalty": False}
    ),
}
CHOICES = {
    "first-k": Variant("stop once the first K solves fail", {"count_successes": False}),
    "hard-cap": Variant("hard cap on t", {"soft_cap": False}),
    "partial-norm": Variant("rank without the dropped node", {"whole_norm": False}),
    "unit-volume": Variant("weights at unit volume", {"true_volume": False}),
}
VARIANTS = {PAPER: Variant("the paper's method", {})} | ALTERNATIVES | CHOICES


def candidates(equations: int) -> int:
    """K for a cell of Tables 1-4."""
    return 5 if equations <= WIDE_UP_TO else 1


def is_discussed(domain: str, degree: int) -> bool:
    return domain == "T2" and degree in DISCUSSED_DEGREES
