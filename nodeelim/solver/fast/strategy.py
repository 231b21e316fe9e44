"""How the budget is spent: a race between groups, then the winner with less symmetry."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.common.errors import BuildError
from nodeelim.domains.base import Domain
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast import elimination
from nodeelim.solver.fast.seeding import random_start
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.options import Options
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.runner import Runner, Start
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.choice import descent_work, rank
from nodeelim.symmetry.counting import least_nodes, likely_nodes
from nodeelim.symmetry.group import Group


def budget_for(domain: Domain, degree: int, effort: float) -> float:
    """The work that a build may spend."""
    return effort * TUNING.work_per_equation * domain.equations(degree)


@dataclass
class Run:
    """The search under one group."""

    system: MomentSystem
    floor: int  # no use in searching below this count
    route: tuple[str, ...]  # the groups that led here, this one last
    state: Start
    best: Orbits | None = None

    @property
    def nodes(self) -> float:
        return np.inf if self.best is None else self.best.node_count


class Strategy:
    """One build with the fast method."""

    def __init__(self, domain: Domain, degree: int, options: Options, runner: Runner) -> None:
        self.domain, self.degree, self.options, self.runner = domain, degree, options, runner
        self.budget = budget_for(domain, degree, options.effort)
        self.spent = 0.0
        self.runs: list[Run] = []

    def solve(self, groups: list[Group], start: Callable[[MomentSystem], Points]) -> Run:
        """The run with the fewest nodes. `start` serves the one without symmetry."""
        for group in groups:
            needed = self.spent + descent_work(group, self.degree)
            if self._leader is not None and needed >= TUNING.heats_share * self.budget:
                continue
            if (run := self._enter(group, (), start)) is not None:
                self._advance(run, "descent", TUNING.heat_share * self.budget)
        for places in TUNING.finalists:
            contenders = self._contenders()[:places]
            for run in contenders:
                share = TUNING.final_share / len(contenders)
                self._advance(run, f"search among {places}", share * self.budget)
        if self.options.release:
            self._release()
        for run in self._contenders()[:1]:
            self._advance(run, "last search", self.budget - self.spent)
        if self._leader is None:
            raise BuildError(
                f"no valid rule of degree {self.degree} found on {self.domain.name}; "
                "try another seed or another symmetry"
            )
        return self._leader

    @property
    def _leader(self) -> Run | None:
        return min(
            (r for r in self.runs if r.best is not None), key=lambda r: r.nodes, default=None
        )

    def _can_gain(self, floor: int) -> bool:
        return self._leader is None or self._leader.nodes > max(floor, self.options.target or 0)

    def _contenders(self) -> list[Run]:
        """Runs that could still win. Of two level ones, the smaller group has more room left."""
        hopeful = [run for run in self.runs if run.best is not None and self._can_gain(run.floor)]
        return sorted(hopeful, key=lambda run: (run.nodes, run.system.group.order))

    def _enter(
        self, group: Group, route: tuple[str, ...], start: Callable[[MomentSystem], Points]
    ) -> Run | None:
        count = likely_nodes if self.options.symmetry == "auto" else least_nodes
        floor = count(self.domain, self.degree, group)
        if not self._can_gain(floor):
            return None
        system = MomentSystem(self.domain, self.degree, group)

        def first_orbits(rng: np.random.Generator) -> Orbits:
            if group.order > 1 and not route:
                return random_start(system, rng)
            return system.gather(*start(system))

        self.runs.append(Run(system, floor, (*route, group.name), first_orbits))
        return self.runs[-1]

    def _advance(self, run: Run, stage: str, work: float) -> None:
        if run.best is not None and not self._can_gain(run.floor):
            return
        goal = max(run.floor, self.options.target or 0)

        def is_done(state: Progress) -> bool:
            if state.best is None:
                return state.dead_ends > TUNING.hopeless
            return state.best.node_count <= goal or state.tally.work >= work

        step = partial(elimination.step, goal=goal)
        if len(run.route) > 1:
            stage += f" after {', '.join(run.route[:-1])}"
        state = self.runner.run(stage, run.system, run.state, step, is_done)
        run.state, run.best = state, state.best
        self.spent += state.tally.work

    def _release(self) -> None:
        """Go on from the best rule under a cyclic subgroup, and then under none."""
        leader = self._leader
        if leader is None or leader.system.group.order == 1:
            return
        group, automatic = leader.system.group, self.options.symmetry == "auto"
        ladder = [Group(self.domain)]
        if automatic:
            cyclic = [Group(self.domain, [element]) for element in group.elements[1:]]
            proper = [subgroup for subgroup in cyclic if subgroup.order < group.order]
            ladder = rank(self.domain, self.degree, proper, max(self.budget, 1))[:1] + ladder
        for subgroup in ladder:
            source = self._leader or leader
            work = max(self.budget - self.spent, 0) / 2
            needed = TUNING.release_work * descent_work(subgroup, self.degree)
            if source.best is None or (automatic and work < needed):
                continue
            rule = source.system.expand(source.best)
            if (run := self._enter(subgroup, source.route, partial(_given, rule))) is not None:
                self._advance(run, "release", work)


def _given(rule: Points, system: MomentSystem) -> Points:
    return rule
