"""The design of the replication's experiments."""

from typing import Any, NamedTuple

Cell = tuple[str, int]

STORED_UP_TO = 2600  # equations; the two larger cells are 79% of the work
WIDE_UP_TO = 1000  # equations; up to here K = 5, and above, where that would take days, K = 1
PERTURBATION = 0.01  # the share of its room by which a weight or coordinate of a start moves
DISCUSSED_DEGREES = (5, 7, 9)  # of the triangle rules that the paper describes one by one
DRAWN_DEGREES = (*DISCUSSED_DEGREES, 29)  # and of those that it draws

#: Where the variants are compared: cells that are cheap enough for many runs.
STUDY_CELLS: tuple[Cell, ...] = (
    *(("T2", degree) for degree in (5, 7, 9, 13, 17, 21)),
    *(("T3", degree) for degree in (5, 7, 9)),
    ("T4", 5),
    ("T2xT2", 5),
    ("C3", 6),
    ("B3", 6),
)
STUDY_SEED = 0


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


def start_count(domain: str, degree: int) -> int:
    """How many perturbed starts a cell of the study gets."""
    return 20 if is_discussed(domain, degree) else 5


def is_discussed(domain: str, degree: int) -> bool:
    return domain == "T2" and degree in DISCUSSED_DEGREES
