"""The speed of the explicit SIMD code and of the direct BLAS calls, against simpler code."""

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
from nodeelim.symmetry.choice import groups_for

CASES = (
    ("T2", 17, "c3"), ("T3", 9, "none"), ("T3", 17, "c4"), ("T3", 23, "s4"), ("T4", 13, "c5"),
    ("T4", 13, "a5"),
)  # fmt: skip


def _microseconds(action: Callable[[], Any]) -> int:
    return round(1e6 * min(repeat(action, number=3, repeat=7)) / 3)


def low_level() -> Rows:
    """J by lanes and by plain compiled loops; a solve with direct BLAS calls and through scipy."""
    with threadpool_limits(1):
        for name, degree, group in CASES:
            yield {"domain": name, "degree": degree, "group": group} | _measure(name, degree, group)


def _measure(name: str, degree: int, symmetry: str) -> dict[str, int]:
    domain = as_domain(name)
    group = groups_for(domain, degree, symmetry)[0]
    system = MomentSystem(domain, degree, group)
    plain = MomentSystem(domain, degree)
    orbits = random_start(system, np.random.default_rng(0)).without(0)
    axes = np.tile(np.eye(domain.dim), (len(orbits), 1, 1))
    arguments = orbits.nodes, orbits.weights, axes, np.float32

    sizes = np.diff([0, *map(domain.equations, range(degree + 1))])
    blocks = [
        np.ones(shape, "f4") for shape in zip(group.invariant_counts(degree), sizes, strict=True)
    ]

    def loops() -> list[Any]:
        """The whole basis; then, under a group, one product by BLAS for each degree."""
        parts = np.split(plain.basis.jacobian(*arguments), sizes.cumsum()[:-1])
        return list(map(np.matmul, blocks, parts)) if group.order > 1 else parts

    def solve() -> None:
        corrector.correct(system, orbits, tolerance=0.0, iterations=4)

    times = {
        "equations": system.equations,
        "lanes": _microseconds(lambda: system.basis.jacobian(*arguments)),
        "loops": _microseconds(loops),
        "direct": _microseconds(solve),
    }
    with patch.object(corrector, "_iterate_compiled", corrector._iterate):
        return times | {"scipy": _microseconds(solve)}
