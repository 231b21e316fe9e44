"""A search at a fixed mix, that is, with a fixed number of orbits of each shape.

Counting names the few mixes near a rule's own that have fewer nodes and enough unknowns. At one of
them, orbits are exchanged for others of their shape until the equations can be solved.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations_with_replacement

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.fast.corrector import Solve, correct
from nodeelim.solver.fast.polishing import polish
from nodeelim.solver.fast.predictor import dropping_costs
from nodeelim.solver.fast.problem import rough_tolerance
from nodeelim.solver.fast.seeding import Kind, with_new_orbit
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

MOST_CHANGES = 5  # orbits added or dropped between a rule's mix and the one tried
WALK = 6  # exchanges for each orbit at one mix, before the search starts afresh
SCATTER = 2.5  # of the logarithm of the costs, so that not always the cheapest orbit goes
TEMPERATURE = 0.45  # a residual r times as large is accepted with the chance r^(-1 / this)

Shape = tuple[int, int]  # of an orbit: its nodes and its unknowns


def kinds_by_shape(system: MomentSystem) -> dict[Shape, list[Kind]]:
    kinds = defaultdict(list)
    for projector, size in system.group.orbit_kinds:
        kinds[size, round(projector.trace())].append((projector, size))
    return kinds


def _of_shape(orbits: Orbits, shape: Shape) -> Array:
    return np.flatnonzero((orbits.sizes == shape[0]) & (orbits.freedoms == shape[1]))


def mix_changes(system: MomentSystem, orbits: Orbits) -> Array:
    """Rows of changes in the number of orbits of each shape, those that save least first."""
    shapes = list(kinds_by_shape(system))
    sizes, freedoms = np.array(shapes).T
    one = np.eye(len(shapes), dtype=np.int8)
    steps = np.vstack([one, -one, 0 * one[:1]])
    picks = np.array(list(combinations_with_replacement(range(len(steps)), MOST_CHANGES)))
    changes = np.unique(steps[picks].sum(axis=1), axis=0)
    mixes = changes + [len(_of_shape(orbits, shape)) for shape in shapes]
    possible = (mixes >= 0).all(axis=1) & (mixes[:, freedoms == 1] <= 1).all(axis=1)  # one centre
    solvable = system.surplus(orbits) + changes @ freedoms >= 0
    changes = changes[possible & solvable & (changes @ sizes < 0)]
    return changes[np.lexsort((abs(changes).sum(axis=1), -changes @ sizes))]


def with_fewer_nodes(
    system: MomentSystem, rule: Orbits, rng: np.random.Generator, budget: float
) -> Orbits | None:
    """A polished rule of another mix, if one is found with so much work."""
    changes, shapes = mix_changes(system, rule), np.array(list(kinds_by_shape(system)))
    end = system.tally.work + budget
    while len(changes) and system.tally.work < end:
        change = changes[min(rng.geometric(2 / 3), len(changes)) - 1]
        added, dropped = (shapes.repeat(n.clip(0), axis=0) for n in (change, -change))
        current = _exchanged(system, rule, added, dropped, rng)
        for _ in range(WALK * len(rule)):
            if current.converged:
                if (found := polish(system, current.orbits)) is not None:
                    return found
                break
            orbits = current.orbits
            movable = np.flatnonzero(orbits.freedoms > 1)
            if system.tally.work >= end or not len(movable):
                break
            chances = orbits.sizes[movable] ** -1.0  # small orbits are few, and hard to place
            chosen = rng.choice(movable, rng.integers(1, 3), p=chances / chances.sum())
            same = np.column_stack([orbits.sizes, orbits.freedoms])[chosen]
            trial = _exchanged(system, orbits, same, same, rng)
            if trial.error * rng.random() ** TEMPERATURE < current.error:
                current = trial
    return None


def _exchanged(
    system: MomentSystem,
    orbits: Orbits,
    added: Iterable[Array],
    dropped: Iterable[Array],
    rng: np.random.Generator,
) -> Solve:
    """Add orbits of some shapes, let them settle, drop orbits of other shapes, and solve."""
    kinds = kinds_by_shape(system)
    for size, freedom in added:
        orbits = with_new_orbit(system, orbits, rng, kinds[size, freedom])
    orbits = correct(system, orbits, rough_tolerance(system)).orbits
    for size, freedom in dropped:
        candidates = _of_shape(orbits, (size, freedom))
        costs = dropping_costs(system, orbits, candidates)
        luck = np.exp(SCATTER * rng.normal(size=len(costs)))
        orbits = orbits.without(int(candidates[(costs * luck).argmin()]))
    solve = correct(system, orbits, TUNING.close)
    return correct(system, solve.orbits, TUNING.exact, precise=True) if solve.converged else solve
