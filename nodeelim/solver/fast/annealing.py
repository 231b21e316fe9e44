"""Simulated annealing over the orbit structures that have fewer nodes than a given rule.

Under a large group, few combinations of orbits can solve the equations. A step inserts orbits, and
then drops or collapses others until there are few enough nodes and the consistency conditions hold.
The remaining residual decides whether the step is accepted.
"""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import BuildError
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast import elimination
from nodeelim.solver.fast.corrector import Solve, correct
from nodeelim.solver.fast.polishing import polish
from nodeelim.solver.fast.predictor import Move, cheapest_moves, dropping_costs
from nodeelim.solver.fast.problem import rough_tolerance
from nodeelim.solver.fast.seeding import (
    available_kinds,
    get_form,
    insert_orbit,
    random_start,
    sort_kinds_by_form,
)
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.consistency import find_conditions

MOST_ADDED = 3  # orbits inserted at the start of a step
LARGEST_SHARE = 0.4  # the largest size of such an orbit, as a fraction of the rule's nodes
MOST_REPAIRS = 12  # orbits dropped, collapsed or added in the rest of a step
SCATTER = 1.5  # standard deviation of the noise that is added to the logarithm of each move's cost
TEMPERATURE = 0.35  # a residual r times as large is accepted with probability r^(-1 / this)
WALK = 200  # steps without a solution, after which the search returns to its best rule


class Annealing:
    """An annealing search that starts from one rule, under the group of its system."""

    def __init__(self, system: MomentSystem, rule: Orbits, rng: np.random.Generator) -> None:
        self.system = system
        self.best = rule
        self.rng = rng
        self._tolerance = rough_tolerance(system)
        by_form = sort_kinds_by_form(system, rule)
        classes = [[projector for projector, _ in kinds] for kinds in by_form.values()]
        masks, self._needed = find_conditions(system.domain, system.basis, classes)
        # The unknowns that an orbit contributes to each condition, by its (nodes, unknowns).
        self._unknowns = {form: form[1] * mask for form, mask in zip(by_form, masks.T, strict=True)}

    def find_fewest_nodes(self, budget: float) -> Orbits:
        """The best polished rule, once the work since the last improvement reaches `budget`."""
        tally = self.system.tally
        end = tally.work + budget
        while tally.work < end:
            if (rule := self._walk(end)) is not None:
                self.best = rule
                end = tally.work + budget
        return self.best

    def _walk(self, end: float) -> Orbits | None:
        """A rule with fewer nodes, if one is reached before the tally of work reaches `end`."""
        current = Solve(self.best, np.inf, converged=False)
        for _ in range(WALK):
            if self.system.tally.work >= end:
                break
            trial = self._step(current.orbits)
            if trial is None:
                continue
            if trial.converged:
                return polish(self.system, trial.orbits)
            if trial.error * self.rng.random() ** TEMPERATURE < current.error:
                current = trial
        return None

    def _step(self, orbits: Orbits) -> Solve | None:
        """Solve from a nearby, consistent orbit structure with fewer nodes than the best rule."""
        system = self.system
        largest = max(LARGEST_SHARE * self.best.node_count, orbits.sizes.max())
        for _ in range(self.rng.integers(MOST_ADDED) + 1):
            if kinds := [kind for kind in available_kinds(system, orbits) if kind[1] <= largest]:
                orbits = insert_orbit(system, orbits, self.rng, kinds)
        for _ in range(MOST_REPAIRS):
            solve = correct(system, orbits, self._tolerance)
            spare = self._count_spare_unknowns(orbits)
            if orbits.node_count < self.best.node_count and spare.min() >= 0:
                return correct(system, solve.orbits, TUNING.close) if solve.converged else solve
            orbits = self._repair(solve.orbits, spare)
            if not len(orbits):
                break
        return None

    def _count_spare_unknowns(self, orbits: Orbits) -> Array:
        """For each consistency condition, the unknowns in excess of those that it requires."""
        forms = zip(orbits.sizes.tolist(), orbits.freedoms.tolist(), strict=True)
        return sum((self._unknowns[form] for form in forms), -self._needed)

    def _repair(self, orbits: Orbits, spare: Array) -> Orbits:
        """Insert an orbit for the tightest condition if one fits, or else remove nodes."""
        room = self.best.node_count - orbits.node_count
        helpful = [
            kind
            for kind in available_kinds(self.system, orbits)
            if kind[1] < room and self._unknowns[get_form(kind)][spare.argmin()]
        ]
        if helpful:
            return insert_orbit(self.system, orbits, self.rng, helpful)
        moves = cheapest_moves(self.system, orbits, 2 * len(orbits), np.inf)
        for k in self._rank_with_noise(np.array([move.cost for move in moves])):
            if self._is_consistent(moves[k], orbits, spare):
                return moves[k].apply(orbits)
        costs = dropping_costs(self.system, orbits, np.arange(len(orbits))) / orbits.sizes
        return orbits.without(self._rank_with_noise(costs)[0])

    def _rank_with_noise(self, costs: Array) -> Array:
        """The indices of the costs in ascending order, after each is scaled at random."""
        return np.argsort(costs * np.exp(SCATTER * self.rng.normal(size=len(costs))), kind="stable")

    def _is_consistent(self, move: Move, orbits: Orbits, spare: Array) -> bool:
        """Whether the consistency conditions hold after `move`."""
        left = spare - self._unknowns[orbits.sizes[move.orbit], orbits.freedoms[move.orbit]]
        if move.subspace is None:
            return bool(left.min() >= 0)
        gained = self._unknowns.get(get_form(move.subspace))
        return gained is not None and bool((left + gained).min() >= 0)


def find_first_rule(system: MomentSystem, rng: np.random.Generator) -> Orbits:
    """The first polished rule that elimination reaches from random orbits."""
    state = Progress(random_start(system, rng))
    while state.best is None:
        if state.dead_ends > TUNING.most_failures:
            raise BuildError(f"no rule found for {system.domain.name}, degree {system.degree}")
        state = elimination.step(system, state, rng, goal=0)
    return state.best
