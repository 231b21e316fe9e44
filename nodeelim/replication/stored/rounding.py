"""The paper's method from starting rules that are perturbed at the level of rounding errors.

This module is under the key of rounding.csv, so it holds only what computes its numbers.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from nodeelim.common.arrays import Array, Points
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.replication.cases import Case
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import Run, iterate_removals, make_start
from nodeelim.solver.system import MomentSystem

SEEDS = (1, 2, 3, 4)


def repeat_with_rounding(cases: Sequence[Case]) -> Iterator[dict[str, Any]]:
    """A row for each seed and case. As in the replication, a case starts from the rules of lower
    dimension that were computed before it."""
    for seed in SEEDS:
        tables: dict[int, dict[str, Array]] = {}
        for name, degree in cases:
            starts = tables.setdefault(degree, {})
            rng = np.random.default_rng([seed, degree])
            starts[name] = _eliminate(as_domain(name), degree, starts, rng)
            yield {"seed": seed, "domain": name, "degree": degree, "nodes": len(starts[name])}


def _eliminate(
    domain: Domain, degree: int, starts: dict[str, Array], rng: np.random.Generator
) -> Array:
    equations = Equations(MomentSystem(domain, degree), Reading())
    with threadpool_limits(1):
        rule = perturb_last_bits(make_start(equations, starts), rng)
        for removal in iterate_removals(equations, rule):
            rule = equations.unpack(removal.iterates[-1])
    return Run(rule, equations.system.tally, sums=[]).table(domain)


def perturb_last_bits(rule: Points, rng: np.random.Generator) -> Points:
    """The rule with each coordinate and weight moved at random by -1, 0 or 1 unit in the last
    place."""
    nodes, weights = (x + rng.integers(-1, 2, x.shape) * np.spacing(x) for x in rule)
    return nodes, weights
