"""Simulated annealing among the sets of orbits that have fewer nodes than a given rule.

Under a large group the orbits differ widely in size, and few of their combinations can solve the
equations. A step adds orbits, and then drops or collapses others until the nodes are few enough
and the consistency conditions hold. The residual that remains decides whether the step is kept.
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

MOST_ADDED = 3  # orbits, at the start of a step
LARGEST_SHARE = 0.4  # of the rule's nodes, that such an orbit may have
MOST_REPAIRS = 12  # orbits dropped, collapsed or added in the rest of a step
SCATTER = 1.5  # of the logarithm of the costs, so that not always the cheapest move is made
TEMPERATURE = 0.35  # a residual r times as large is accepted with the chance r^(-1 / this)
WALK = 200  # steps, after which the search returns to its best rule


class Annealing:
    """The search from one rule, under the group of its system."""

    def __init__(self, system: MomentSystem, rule: Orbits, rng: np.random.Generator) -> None:
        self.system = system
        self.best = rule
        self.rng = rng
        self._tolerance = rough_tolerance(system)
        by_form = sort_kinds_by_form(system, rule)
        classes = [[projector for projector, _ in kinds] for kinds in by_form.values()]
        masks, self._needed = find_conditions(system.domain, system.basis, classes)
        # For each form, the unknowns that one orbit contributes to each condition.
        self._unknowns = {form: form[1] * mask for form, mask in zip(by_form, masks.T, strict=True)}

    def find_fewest_nodes(self, budget: float) -> Orbits:
        """The best polished rule, once so much work has passed without a gain."""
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
        """A solve from consistent orbits near these, with fewer nodes than the best rule."""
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
        """The unknowns beyond those that each condition needs."""
        forms = zip(orbits.sizes.tolist(), orbits.freedoms.tolist(), strict=True)
        return sum((self._unknowns[form] for form in forms), -self._needed)

    def _repair(self, orbits: Orbits, spare: Array) -> Orbits:
        """Add an orbit that an unmet condition needs, if there is room. Otherwise save nodes."""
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
        """Whether the conditions hold after `move`."""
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
