"""Variants of the paper's method: from perturbed starts, and from the starts of Section 4.

This module is under the key of the cached variants, so it holds only what computes their numbers.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import BuildError
from nodeelim.domains.base import Domain
from nodeelim.replication.cases import Case
from nodeelim.replication.design import Starts
from nodeelim.replication.stored.triangles import SEVEN_DIGITS, from_its_images, gaps
from nodeelim.solver.paper.corrector import correct
from nodeelim.solver.paper.elimination import eliminate
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.linear_algebra import Factorization
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import Run, record, run_elimination
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem, Tally

Settings = Mapping[str, Any]  # fields of `Reading`


def compare_variants(
    domain: Domain, degree: int, variants: Mapping[str, Settings], starts: Starts
) -> Iterator[dict[str, Any]]:
    """A row of `schemas.STUDY` for each perturbed start and variant."""
    system = MomentSystem(domain, degree)
    for number, moved, start in _perturb_starts(system, starts):
        for name, settings in variants.items():
            run = _run_from(system, settings, start)
            row = {
                "domain": domain.name,
                "degree": degree,
                "start": number,
                "moved": moved,
                "variant": name,
                "n_opt": domain.n_opt(degree),
                "nodes": len(run.rule[1]),
                "solves": run.tally.solves,
                "failed_solves": run.tally.failed_solves,
                "iterations": " ".join(str(entry[0]) for entry in run.records),
                "monomial_iterations": " ".join(str(entry[1]) for entry in run.records),
            }
            yield row | (gaps(run.table(domain)) if domain.name == "T2" else {})


def find_symmetric_run(domain: Domain, degree: int, starts: Starts) -> tuple[int, Run]:
    """The first perturbed start from which the paper's method ends at a symmetric triangle rule,
    or else the one that comes nearest: its number and its run."""
    system = MomentSystem(domain, degree)
    found = []
    for number, _, start in _perturb_starts(system, starts):
        run = _run_from(system, {}, start)
        gap = from_its_images(gaps(run.table(domain)))
        if gap < SEVEN_DIGITS:
            return number, run
        found.append((gap, number, run))
    return min(found)[1:]


def run_with_starts(domain: Domain, degree: int, reading: Reading, runs: dict[Case, Run]) -> Run:
    """A run from the start of Section 4, whose rules of lower dimension have the same reading.
    `runs` keeps each run, so that none is made twice."""
    if (domain.name, degree) not in runs:
        parts = [part for part in domain.parts() if part.dim > 1]
        starts = {p.name: run_with_starts(p, degree, reading, runs).table(p) for p in parts}
        runs[domain.name, degree] = run_elimination(domain, degree, reading, starts)
    return runs[domain.name, degree]


def _run_from(system: MomentSystem, settings: Settings, start: Points) -> Run:
    system.tally = Tally()
    equations = Equations(system, Reading(**settings))
    run = Run(start, system.tally, sums=[])
    for removal in eliminate(equations, equations.pack(*start)):
        run.rule = equations.unpack(removal.iterates[-1])
        run.records.append(record(equations, removal))
    return run


def _perturb_starts(system: MomentSystem, starts: Starts) -> Iterator[tuple[int, float, Points]]:
    """Each start's number, the farthest that a coordinate has moved from the rule of Section 4, and
    the start itself."""

    def rule_on(part: Domain) -> Points:
        table = run_elimination(part, system.degree, Reading(), {}).table(part)
        return table[:, :-1], table[:, -1] / part.volume

    neutral = Equations(system, Reading(penalty=False))
    origin = neutral.pack(*starting_rule(system, rule_on))
    with threadpool_limits(1):
        for number in range(1, starts.number + 1):
            rng = np.random.default_rng([starts.seed, number])
            start = _perturb(neutral, origin, starts.perturbation, rng)
            yield number, abs(start - origin)[1:].max(), neutral.unpack(start)


def _perturb(equations: Equations, z: Array, share: float, rng: np.random.Generator) -> Array:
    """Another exact rule near z: a random step along the solution set, then the corrector.

    The step changes no weight by more than the `share` of it, and no coordinate by more than that
    share of its node's distance to the boundary. It is halved until the corrector succeeds.
    """
    room = np.vstack([z[0], *[equations.domain.distance(z[1:].T)] * (len(z) - 1)])
    wish = rng.normal(size=z.shape) * room
    step = Factorization(equations.jacobian(z), Tally()).onto_null_space(wish.reshape(1, -1))
    step = step.reshape(z.shape) * share / abs(step.reshape(z.shape) / room).max()
    for halvings in range(10):
        if (iterates := correct(equations, z + step / 2**halvings)) is not None:
            return iterates[-1]
    raise BuildError(f"no perturbed start found on {equations.domain.name}")
