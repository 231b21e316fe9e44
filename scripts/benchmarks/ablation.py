"""What each mechanism of the method fast buys: the change when it is switched off."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.stats import t as student

from benchmarks.harness import Rows
from benchmarks.inside import ablated

SEEDS = range(4)  # the constants were tuned on seeds from 100 on
WORK = 1e11  # of each search: a second or two

# A mechanism, and the constants that switch it off.
OF_A_SEARCH: dict[str, dict[str, Any]] = {
    "barrier": {"barrier": 0.0},
    "metric near faces": {"face_floor": 1e3},
    "reused factors": {"correction_gain": 0.0},
    "easing the damping": {"easing": 1.0},
    "giving up early": {"patience": 80},
    "batches": {"batch_share": 0.0},
    "sparing special orbits": {"special_exponent": 0.0},
    "mending": {"mendings": 0},
    "neediest place": {"places_per_orbit": 0},
    "collapses": {"collapses": 0},
    "going on from a failure": {"return_period": 1},
}
SEARCHES = [
    ("T2", 29, "none"), ("T2", 45, "full"), ("T2", 50, "C3"), ("T3", 11, "none"), ("T3", 17, "C4"),
    ("T3", 20, "full"), ("T4", 11, "C5"), ("C3", 19, "full"), ("pyramid", 12, "C4"),
    ("C4", 9, "central"),
]  # fmt: skip

OF_THE_STRATEGY: dict[str, dict[str, Any]] = {
    "long shot": {"long_shots": 0},
    "second favourite": {"favourites": 1},
    "doubt": {"doubt": 0.0},
    "release": {"release_share": 1e9},
}
BUILDS = [
    ("T2", 22, "auto"), ("T3", 12, "auto"), ("T3", 17, "auto"), ("T4", 8, "auto"),
    ("T4", 13, "auto"), ("T2xC1", 12, "auto"), ("C4", 7, "auto"),
]  # fmt: skip

# Those without a clear gain in the searches above get a second trial, on larger rules.
AT_HIGH_DEGREE = (
    "reused factors", "easing the damping", "sparing special orbits", "mending", "neediest place",
)  # fmt: skip
DESCENTS = [("T2", 60, "C3"), ("T2", 80, "full"), ("T3", 30, "full"), ("C3", 31, "full")]


def ablation() -> Rows:
    """Searches end at equal work, or at their floor. Descents and builds end by themselves."""
    yield from _compare("searches", OF_A_SEARCH, SEARCHES, effort=100, work=WORK)
    yield from _compare("builds", OF_THE_STRATEGY, BUILDS, effort=1)
    again = {mechanism: OF_A_SEARCH[mechanism] for mechanism in AT_HIGH_DEGREE}
    yield from _compare("descents", again, DESCENTS, effort=0)


def _compare(
    kind: str,
    switches: dict[str, dict[str, Any]],
    builds: list[tuple[str, int, str]],
    effort: float,
    work: float | None = None,
) -> Rows:
    cases = [
        {"domain": domain, "degree": degree, "symmetry": symmetry, "seed": seed, "effort": effort}
        for domain, degree, symmetry in builds
        for seed in SEEDS
    ]

    def outcomes(constants: dict[str, Any]) -> np.ndarray:
        """(case, nodes or work), with NaN where there is no rule."""
        return np.array(ablated(constants, cases, work))

    whole = outcomes({})
    for mechanism, constants in switches.items():
        percent = 100 * (outcomes(constants) / whole - 1)
        both = percent[np.isfinite(percent[:, 0])]
        yield {
            "in": kind,
            "without": mechanism,
            "runs": len(cases),
            "no_rule": len(cases) - len(both),
            **dict(_interval("nodes", both[:, 0])),
            **dict(_interval("work", both[:, 1])),
        }


def _interval(name: str, changes: np.ndarray) -> Iterator[tuple[str, str]]:
    """The mean, and half the width of its 95% interval."""
    count = len(changes)
    half = student.ppf(0.975, count - 1) * changes.std(ddof=1) / count**0.5
    yield f"{name}_percent", f"{changes.mean():.2f}"
    yield f"{name}_within", f"{half:.2f}"
