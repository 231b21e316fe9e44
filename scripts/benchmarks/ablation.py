"""The change in nodes and work when one mechanism of the method fast is disabled."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy.stats import t as student

from benchmarks.harness import Rows
from benchmarks.inside import ablated

SEEDS = range(4)
MORE_SEEDS = range(4, 20)  # the constants were tuned on seeds from 100 on
WORK = 1e11  # of each search: a second or two

# Each mechanism, and the constants that disable it.
OF_A_SEARCH: dict[str, dict[str, Any]] = {
    "barrier": {"barrier": 0.0},
    "metric's term for the faces": {"face_floor": 1e3},
    "chord steps": {"correction_gain": 0.0},
    "decreasing the damping": {"damping_decrease": 1.0},
    "abandoning stalled solves": {"patience": 80},
    "batches": {"batch_share": 0.0},
    "keeping special orbits": {"special_exponent": 0.0},
    "insertion after a stall": {"insertions": 0},
    "greedy insertion": {"samples_per_orbit": 0},
    "collapses": {"collapses": 0},
    "restart from a failed solve": {"return_period": 1},
}
SEARCHES = [
    ("T2", 29, "none"), ("T2", 45, "full"), ("T2", 50, "C3"), ("T3", 11, "none"), ("T3", 17, "C4"),
    ("T3", 20, "full"), ("T4", 11, "C5"), ("C3", 19, "full"), ("pyramid", 12, "C4"),
    ("C4", 9, "central"),
]  # fmt: skip

OF_THE_STRATEGY: dict[str, dict[str, Any]] = {
    "large candidate group": {"large_groups": 0},
    "special_discount": {"special_discount": 0.0},
    "release": {"release_share": 1e9},
}
BUILDS = [
    ("T2", 22, "auto"), ("T3", 12, "auto"), ("T3", 17, "auto"), ("T4", 8, "auto"),
    ("T4", 13, "auto"), ("T2xC1", 12, "auto"), ("C4", 7, "auto"),
]  # fmt: skip

DESCENTS = [("T2", 60, "C3"), ("T2", 80, "full"), ("T3", 30, "full"), ("C3", 31, "full")]

# The mechanisms whose benefit on SEEDS is unclear get further trials, on MORE_SEEDS.
REPEATED = {
    "searches": ("decreasing the damping", "greedy insertion"),
    "builds": ("large candidate group", "special_discount", "release"),
    "descents": (
        "chord steps",
        "decreasing the damping",
        "keeping special orbits",
        "insertion after a stall",
        "greedy insertion",
    ),
    "builds at effort 0": ("special_discount",),
}


def ablation() -> Rows:
    """Searches are stopped at equal work. Descents and builds run to their normal end."""
    yield from _compare("searches", OF_A_SEARCH, SEEDS)
    yield from _compare("builds", OF_THE_STRATEGY, SEEDS)
    for kind, mechanisms in REPEATED.items():
        yield from _compare(kind, mechanisms, MORE_SEEDS)


def _compare(kind: str, mechanisms: Iterable[str], seeds: range) -> Rows:
    builds, effort, work = {
        "searches": (SEARCHES, 100, WORK),
        "builds": (BUILDS, 1, None),
        "descents": (DESCENTS, 0, None),
        "builds at effort 0": (BUILDS, 0, None),
    }[kind]
    cases = [
        {"domain": domain, "degree": degree, "symmetry": symmetry, "seed": seed, "effort": effort}
        for domain, degree, symmetry in builds
        for seed in seeds
    ]

    def outcomes(constants: dict[str, Any]) -> np.ndarray:
        """(case, nodes or work), with NaN where there is no rule."""
        return np.array(ablated(constants, cases, work))

    whole = outcomes({})
    for mechanism in mechanisms:
        changes = np.log(outcomes((OF_A_SEARCH | OF_THE_STRATEGY)[mechanism]) / whole)
        both = changes[np.isfinite(changes[:, 0])]
        yield {
            "in": kind,
            "without": mechanism,
            "runs": len(cases),
            "no_rule": len(cases) - len(both),
            **dict(_interval("nodes", both[:, 0])),
            **dict(_interval("work", both[:, 1])),
        }


def _interval(name: str, log_ratios: np.ndarray) -> Iterator[tuple[str, str]]:
    """The geometric mean of the ratios and its 95% interval, as changes in percent."""
    count = len(log_ratios)
    mean = log_ratios.mean()
    half = student.ppf(0.975, count - 1) * log_ratios.std(ddof=1) / count**0.5
    for suffix, value in [("percent", mean), ("from", mean - half), ("to", mean + half)]:
        yield f"{name}_{suffix}", f"{100 * np.expm1(value):.2f}"
