"""New orbits: random starting rules, and the insertion of orbits into a rule."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import BuildError
from nodeelim.solver.fast.corrector import Solve, correct
from nodeelim.solver.fast.problem import rough_tolerance
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

Kind = tuple[Array, int]  # of orbit: the projector onto its subspace, and its size


def _sample_positions(
    system: MomentSystem, rng: np.random.Generator, count: int, projector: Array
) -> Array:
    """Random points of a fixed subspace, preferring those with slacks of at least 1 / (p + d)^2."""
    points = system.domain.sample(rng, 4 * count + 8) @ projector[:-1, :-1].T + projector[:-1, -1]
    shortfall = (system.degree + system.dim) ** -2.0 - system.domain.faces(points)[0].min(axis=1)
    return points[np.argsort(np.maximum(shortfall, 0), kind="stable")[:count]]


def _random_orbits(
    system: MomentSystem, rng: np.random.Generator, count: int, kind: Kind
) -> Orbits:
    """Orbits of one kind at random places, with the weights of the Christoffel function."""
    nodes = _sample_positions(system, rng, count, kind[0])
    weights = 1 / (system.basis.values(nodes) ** 2).sum(axis=0)
    return Orbits(nodes, weights, np.tile(kind[0], (count, 1, 1)), np.full(count, kind[1]))


def random_start(
    system: MomentSystem, rng: np.random.Generator, attempts: int = TUNING.additions
) -> Orbits:
    """Solve the equations from random orbits, taking more of them until that succeeds."""
    count = int(TUNING.start_surplus * system.equations / (system.dim + 1)) + 3
    along_a_line = system.domain.n_opt(system.degree) ** (1 / system.dim)
    general, *special = system.group.orbit_kinds
    for _ in range(attempts):
        orbits = _random_orbits(system, rng, count, general)
        for kind in special:
            room = along_a_line ** (round(kind[0].trace()) - 1)
            if more := min(int(room + rng.random()), count):
                orbits = orbits.joined(_random_orbits(system, rng, more, kind))
        orbits = orbits.moved(orbits.nodes, orbits.weights / orbits.weights.sum())
        solve = solve_with_insertions(system, orbits, rng, TUNING.insertions)
        if solve.converged:
            return solve.orbits
        count = int(1.4 * count)
    raise BuildError(f"no starting rule found for {system.domain.name}, degree {system.degree}")


def raise_degree(system: MomentSystem, orbits: Orbits, rng: np.random.Generator) -> Orbits:
    """Insert orbits into a given rule, if necessary, until it has the degree of `system`."""
    solve = correct(system, orbits, rough_tolerance(system), iterations=0)
    for _ in range(TUNING.most_failures):
        if solve.converged:
            return solve.orbits
        orbits = insert_orbit(system, solve.orbits, rng, system.group.orbit_kinds[:1])
        while system.surplus(orbits) < 0:
            orbits = insert_orbit(system, orbits, rng, available_kinds(system, orbits))
        solve = solve_with_insertions(system, orbits, rng, TUNING.insertions)
    raise BuildError(f"the starting rule could not be raised to degree {system.degree}")


def solve_with_insertions(
    system: MomentSystem, orbits: Orbits, rng: np.random.Generator, insertions: int
) -> Solve:
    """Solve to the rough tolerance. While the residual stalls at a small value, insert an orbit."""
    tolerance = rough_tolerance(system)
    solver = partial(correct, system, tolerance=tolerance)
    return _insert_while_stalled(
        system, orbits, rng, solver, (tolerance, TUNING.local_defect), insertions
    )


def solve_precisely(system: MomentSystem, orbits: Orbits, rng: np.random.Generator) -> Orbits:
    """Solve in double precision, inserting orbits if the residual stalls. A rough solution may lack
    nodes near the corners whose weights are below its tolerance."""
    solver = partial(correct, system, tolerance=TUNING.exact, precise=True)
    defect = 2 * TUNING.exact, TUNING.close
    return _insert_while_stalled(system, orbits, rng, solver, defect, TUNING.insertions).orbits


def _insert_while_stalled(
    system: MomentSystem,
    orbits: Orbits,
    rng: np.random.Generator,
    solver: Callable[[Orbits], Solve],
    defect: tuple[float, float],
    times: int,
) -> Solve:
    """Solve, and up to `times` times insert an orbit if the residual ends in the range `defect`."""
    solve = solver(orbits)
    for _ in range(times):
        if not defect[0] <= solve.error <= defect[1]:
            break
        solve = solver(
            _insert_greedily(system, solve.orbits, rng, available_kinds(system, solve.orbits))
        )
    return solve


def insert_orbit(
    system: MomentSystem, orbits: Orbits, rng: np.random.Generator, kinds: Sequence[Kind]
) -> Orbits:
    """Insert one orbit, whose kind is drawn at random from `kinds`."""
    return _insert_greedily(system, orbits, rng, [kinds[int(rng.integers(len(kinds)))]])


def available_kinds(system: MomentSystem, orbits: Orbits) -> list[Kind]:
    """The kinds of orbit that can be inserted, the general kind first. There is only one centre."""
    has_centre = orbits.freedoms.min() == 1
    return [kind for kind in system.group.orbit_kinds if kind[0].trace() > 1.5 or not has_centre]


def get_form(kind: Kind) -> tuple[int, int]:
    """An orbit's numbers of nodes and of unknowns."""
    projector, size = kind
    return int(size), round(projector.trace())


def sort_kinds_by_form(system: MomentSystem, rule: Orbits) -> dict[tuple[int, int], list[Kind]]:
    """The kinds of orbit, grouped by their numbers of nodes and of unknowns."""
    kinds = defaultdict(list)
    for kind in system.group.orbit_kinds:
        kinds[get_form(kind)].append(kind)
    # A large group does not list every kind, so the rule may have others.
    for kind in zip(rule.projectors, rule.sizes, strict=True):
        kinds.setdefault(get_form(kind), [kind])
    return dict(kinds)


def _insert_greedily(
    system: MomentSystem, orbits: Orbits, rng: np.random.Generator, kinds: Sequence[Kind]
) -> Orbits:
    """Insert an orbit at the point x of a random sample that maximizes -f . phi(x) / |phi(x)|."""
    count = TUNING.samples_per_orbit * len(orbits) + 1
    nodes = np.vstack([_sample_positions(system, rng, count, projector) for projector, _ in kinds])
    values = system.basis.values(nodes)
    system.tally.work += 2 * len(nodes) * system.basis.column_cost
    norms = np.einsum("mk,mk->k", values, values)
    best = int((-system.residual(orbits.nodes, orbits.weights) @ values / np.sqrt(norms)).argmax())
    projector, size = kinds[best // count]
    weight = min(size / orbits.node_count, 2**system.dim / norms[best])
    return orbits.joined(
        Orbits(nodes[[best]], np.array([weight]), projector[None], np.array([size]))
    )
