"""What the low-level code buys, against the plain way to do the same."""

from collections.abc import Callable
from timeit import repeat
from typing import Any
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness import Rows
from nodeelim.domains import as_domain
from nodeelim.solver.fast import corrector
from nodeelim.solver.fast.seeding import random_start
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.group import Group

CASES = (("T2", 9), ("T2", 17), ("T3", 9), ("T4", 7), ("T3", 15))


def _microseconds(action: Callable[[], Any]) -> int:
    return round(1e6 * min(repeat(action, number=3, repeat=7)) / 3)


def low_level() -> Rows:
    """J by lanes and by plain compiled loops; a solve with direct BLAS calls and through scipy."""
    with threadpool_limits(1):
        for name, degree in CASES:
            yield {"domain": name, "degree": degree} | _measure(name, degree)


def _measure(name: str, degree: int) -> dict[str, int]:
    domain = as_domain(name)
    system, plain = MomentSystem(domain, degree, Group(domain)), MomentSystem(domain, degree)
    orbits = random_start(system, np.random.default_rng(0)).without(0)
    axes = np.tile(np.eye(domain.dim), (len(orbits), 1, 1))
    arguments = orbits.nodes, orbits.weights, axes, np.float32

    def solve() -> None:
        corrector.correct(system, orbits, tolerance=0.0, iterations=4)

    times = {
        "equations": system.equations,
        "lanes": _microseconds(lambda: system.basis.jacobian(*arguments)),
        "loops": _microseconds(lambda: plain.basis.jacobian(*arguments)),
        "direct": _microseconds(solve),
    }
    with patch.object(corrector, "_iterate_compiled", corrector._iterate):
        return times | {"scipy": _microseconds(solve)}
