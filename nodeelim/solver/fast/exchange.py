"""Orbit exchange: a search for a rule with a prescribed orbit structure.

An orbit's *form* is its number of nodes and its number of unknowns. A rule's orbit structure, or
*mix*, is its number of orbits of each form. For a nearby mix with fewer nodes and enough unknowns,
orbits are replaced by others of the same form until the equations can be solved.
"""

from itertools import combinations_with_replacement

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.fast.corrector import Solve, correct
from nodeelim.solver.fast.polishing import polish
from nodeelim.solver.fast.predictor import dropping_costs
from nodeelim.solver.fast.problem import rough_tolerance
from nodeelim.solver.fast.seeding import insert_orbit, sort_kinds_by_form
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

MOST_CHANGES = 5  # orbits added or dropped between a rule's mix and the one tried
WALK = 6  # exchanges for each orbit at one mix, before the search starts afresh
SCATTER = 2.5  # standard deviation of the noise that is added to the logarithm of each orbit's cost
TEMPERATURE = 0.45  # a residual r times as large is accepted with probability r^(-1 / this)


class Exchanges:
    """An exchange search that starts from one rule, under the group of its system."""

    def __init__(self, system: MomentSystem, rule: Orbits) -> None:
        self.system = system
        self.rule = rule
        self._kinds_by_form = sort_kinds_by_form(system, rule)
        self._forms = np.array(list(self._kinds_by_form))
        self.mix_changes = self._mix_changes()

    def with_fewer_nodes(self, rng: np.random.Generator, budget: float) -> Orbits | None:
        """A polished rule with fewer nodes, or None if none is found within the work `budget`."""
        changes = self.mix_changes
        end = self.system.tally.work + budget
        while len(changes) and self.system.tally.work < end:
            change = changes[min(rng.geometric(2 / 3), len(changes)) - 1]
            added, dropped = (self._forms.repeat(n.clip(0), axis=0) for n in (change, -change))
            last = self._walk(self._exchange_orbits(self.rule, added, dropped, rng), rng, end)
            if last.converged and (found := polish(self.system, last.orbits)) is not None:
                return found
        return None

    def _mix_changes(self) -> Array:
        """The changes of mix that save nodes and leave enough unknowns, smallest saving first."""
        sizes, freedoms = self._forms.T
        one = np.eye(len(sizes), dtype=np.int8)
        steps = np.vstack([one, -one, 0 * one[:1]])
        picks = np.array(list(combinations_with_replacement(range(len(steps)), MOST_CHANGES)))
        changes = np.unique(steps[picks].sum(axis=1), axis=0)
        mixes = changes + [len(_of_form(self.rule, *form)) for form in self._forms]
        centres = mixes[:, freedoms == 1]
        possible = (mixes >= 0).all(axis=1) & (centres <= 1).all(axis=1)
        solvable = self.system.surplus(self.rule) + changes @ freedoms >= 0
        changes = changes[possible & solvable & (changes @ sizes < 0)]
        return changes[np.lexsort((abs(changes).sum(axis=1), -changes @ sizes))]

    def _walk(self, current: Solve, rng: np.random.Generator, end: float) -> Solve:
        """Exchange orbits until the equations are solved, or the tally of work reaches `end`."""
        for _ in range(WALK * len(self.rule)):
            orbits = current.orbits
            movable = np.flatnonzero(orbits.freedoms > 1)
            if current.converged or self.system.tally.work >= end or not len(movable):
                break
            chances = orbits.sizes[movable] ** -1.0  # small orbits are few, and hard to place
            chosen = rng.choice(movable, rng.integers(1, 3), p=chances / chances.sum())
            forms = np.column_stack([orbits.sizes, orbits.freedoms])[chosen]
            trial = self._exchange_orbits(orbits, forms, forms, rng)
            if trial.error * rng.random() ** TEMPERATURE < current.error:
                current = trial
        return current

    def _exchange_orbits(
        self, orbits: Orbits, added: Array, dropped: Array, rng: np.random.Generator
    ) -> Solve:
        """Insert orbits of the forms `added`, solve, drop orbits of the forms `dropped`, solve."""
        system = self.system
        for size, freedom in added:
            orbits = insert_orbit(system, orbits, rng, self._kinds_by_form[size, freedom])
        orbits = correct(system, orbits, rough_tolerance(system)).orbits
        for size, freedom in dropped:
            candidates = _of_form(orbits, size, freedom)
            costs = dropping_costs(system, orbits, candidates)
            noise = np.exp(SCATTER * rng.normal(size=len(costs)))
            orbits = orbits.without(int(candidates[(costs * noise).argmin()]))
        close = correct(system, orbits, TUNING.close)
        if not close.converged:
            return close
        return correct(system, close.orbits, TUNING.exact, precise=True)


def _of_form(orbits: Orbits, size: int, freedom: int) -> Array:
    return np.flatnonzero((orbits.sizes == size) & (orbits.freedoms == freedom))
