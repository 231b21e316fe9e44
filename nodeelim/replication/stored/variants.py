"""The paper's method against its alternatives, and our reading against others, on paired starts."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import BuildError
from nodeelim.domains import as_domain
from nodeelim.replication import design
from nodeelim.replication.cases import Case
from nodeelim.replication.design import PERTURBATION, VARIANTS, is_discussed
from nodeelim.replication.schemas import STUDY
from nodeelim.replication.stored.triangles import SEVEN_DIGITS, from_its_images, gaps
from nodeelim.rules.rule import Rule
from nodeelim.solver.builder import build
from nodeelim.solver.finalization import finalize_rule
from nodeelim.solver.paper.corrector import correct
from nodeelim.solver.paper.elimination import eliminate
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.linear_algebra import Factorization
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import record
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem, Tally


def perturbed(equations: Equations, z: Array, rng: np.random.Generator) -> Array:
    """Another exact rule near z: a random step along the solution set, then the corrector.

    The step changes no weight by more than the share PERTURBATION, and no coordinate by more than
    that share of its node's distance to the boundary. It is halved until the corrector succeeds.
    """
    room = np.vstack([z[0], *[equations.domain.distance(z[1:].T)] * (len(z) - 1)])
    wish = rng.normal(size=z.shape) * room
    step = Factorization(equations.jacobian(z), Tally()).onto_null_space(wish.reshape(1, -1))
    step = step.reshape(z.shape) * PERTURBATION / abs(step.reshape(z.shape) / room).max()
    for halvings in range(10):
        if (iterates := correct(equations, z + step / 2**halvings)) is not None:
            return iterates[-1]
    raise BuildError(f"no perturbed start found on {equations.domain.name}")


def study(case: Case, variants: Sequence[str] | None = None) -> pd.DataFrame:
    """One case of the stored study; by default with all variants that are stored."""
    names = variants or design.variants(design.BASELINE, design.ALTERNATIVE, design.READING)
    return compare(case, names, design.start_count(*case), design.STUDY_SEED)


def compare(case: Case, variants: Sequence[str], starts: int, seed: int) -> pd.DataFrame:
    """A row for each perturbed start and variant. Every run ends at its first dead end."""
    return STUDY.frame(_runs(case, variants, starts, seed))


def _perturbed_starts(
    system: MomentSystem, count: int, seed: int
) -> Iterator[tuple[int, float, Points]]:
    """Each start's number, the farthest that a coordinate has moved from Section 4's rule, and the
    start itself."""
    parts = {p.name: build(p, system.degree, method="paper") for p in system.domain.parts()}
    points = {key: (rule.nodes, rule.weights / rule.region.volume) for key, rule in parts.items()}
    neutral = Equations(system, Reading(penalty=False))
    origin = neutral.pack(*starting_rule(system, lambda part: points[part.name]))
    with threadpool_limits(1):
        for number in range(1, count + 1):
            start = perturbed(neutral, origin, np.random.default_rng([seed, number]))
            yield number, abs(start - origin)[1:].max(), neutral.unpack(start)


def _run(system: MomentSystem, variant: str, start: Points) -> tuple[Points, list[list[int]]]:
    """The rule at the first dead end, and the record of each removal."""
    equations = Equations(system, Reading(**VARIANTS[variant].settings))
    z = equations.pack(*start)
    log = []
    for removal in eliminate(equations, z):
        z = removal.iterates[-1]
        log.append(record(equations, removal))
    return equations.unpack(z), log


def _runs(case: Case, variants: Sequence[str], starts: int, seed: int) -> Iterator[dict[str, Any]]:
    domain = as_domain(case[0])
    degree = case[1]
    system = MomentSystem(domain, degree)
    for number, moved, start in _perturbed_starts(system, starts, seed):
        for variant in variants:
            system.tally = Tally()
            (nodes, weights), log = _run(system, variant, start)
            row = {
                "domain": domain.name,
                "degree": degree,
                "start": number,
                "moved": moved,
                "variant": variant,
                "n_opt": domain.n_opt(degree),
                "nodes": len(weights),
                "solves": system.tally.solves,
                "failed_solves": system.tally.failed_solves,
                "iterations": tuple(entry[0] for entry in log),
                "monomial_iterations": tuple(entry[1] for entry in log),
            }
            if is_discussed(domain.name, degree):
                row |= gaps(np.column_stack([nodes, weights * domain.volume]))
            yield row


def most_symmetric(case: Case) -> Rule:
    """The first of the study's runs of the paper's method that ends at a symmetric triangle rule;
    or, if none does, the one that comes nearest. Its provenance has the number of its start."""
    domain = as_domain(case[0])
    system = MomentSystem(domain, case[1])
    found = []
    for number, _, start in _perturbed_starts(system, design.start_count(*case), design.STUDY_SEED):
        points, _ = _run(system, design.PAPER, start)
        provenance = {"method": "paper", "seed": design.STUDY_SEED, "perturbed_start": number}
        rule = finalize_rule(domain, case[1], points, provenance)
        gap = from_its_images(gaps(rule.table()))
        if gap < SEVEN_DIGITS:
            return rule
        found.append((gap, number, rule))
    return min(found)[2]
