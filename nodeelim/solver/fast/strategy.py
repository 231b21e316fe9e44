"""How the budget is spent: each step goes to the group that promises most for its price.

A run's price is the work since it last gained, raised by how far it is behind the leader. A group
that has not been tried is priced by its descent. Every choice follows from the runs' states alone,
so a build resumes exactly.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from math import exp, inf

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.common.errors import BuildError
from nodeelim.domains.base import Domain
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast import elimination
from nodeelim.solver.fast.seeding import grown, random_start
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.options import Options
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.runner import Runner, Start
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.choice import descent_work, expected_nodes, rank
from nodeelim.symmetry.counting import least_nodes, likely_nodes
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.permutations import read_generators

Route = tuple[str, ...]  # the groups under which a rule was built, in turn
# A rule from which every group goes on; or what makes the start of the group without symmetry.
Origin = Points | Callable[[MomentSystem], Points]


def budget_for(domain: Domain, degree: int, effort: float) -> float:
    """The work that a build may spend."""
    return effort * TUNING.work_per_equation * (domain.equations(degree) + TUNING.free_equations)


@dataclass
class Run:
    """The search under one group."""

    system: MomentSystem
    floor: int  # no use in searching below this count
    before: Route
    state: Progress

    @property
    def route(self) -> Route:
        return (*self.before, self.system.group.name)


def _stage(before: Route) -> str:
    return f"search after {', '.join(before)}" if before else "search"


class Strategy:
    """One build with the fast method."""

    def __init__(self, domain: Domain, degree: int, options: Options, runner: Runner) -> None:
        self.domain, self.degree, self.options, self.runner = domain, degree, options, runner
        self.budget = budget_for(domain, degree, options.effort)
        self.runs: dict[tuple[str, Route], Run] = {}
        self._automatic = options.symmetry == "auto"
        count = likely_nodes if self._automatic else least_nodes
        self._floor = cache(partial(count, domain, degree))
        self._expected = cache(partial(expected_nodes, domain, degree))
        self._subgroups = cache(self._release_groups)

    def solve(self, groups: list[Group], start: Origin) -> Run:
        """The run with the fewest nodes."""
        self._resume()
        while (action := self._next(groups, start)) is not None:
            action()
        if (leader := self._leader()) is None:
            raise BuildError(
                f"no valid rule of degree {self.degree} found on {self.domain.name}; "
                "try another seed or another symmetry"
            )
        return leader

    def _resume(self) -> None:
        for key, state in self.runner.checkpoint.stages.items():
            if found := re.fullmatch(rf"{self.domain.name} (.*) search(?: after (.*))?", key):
                size = len(self.domain.markers())
                group = Group(
                    self.domain, () if found[1] == "none" else read_generators(found[1], size)
                )
                before = tuple(found[2].split(", ")) if found[2] else ()
                system = MomentSystem(self.domain, self.degree, group)
                self.runs[group.spec, before] = Run(system, self._floor(group), before, state)

    def _leader(self) -> Run | None:
        finished = (run for run in self.runs.values() if run.state.best is not None)
        return min(finished, key=lambda run: run.state.record, default=None)

    def _next(self, groups: list[Group], start: Origin) -> Callable[[], None] | None:
        leader = self._leader()
        left = inf if leader is None else self._allowance(leader, groups[0]) - self._spent()
        for run in self.runs.values():  # a descent is worth nothing until it ends
            if run.state.dead_ends <= (TUNING.hopeless if run.state.best is None else 0):
                if leader is None or left > 0 or not self._automatic:
                    return partial(self._advance, run)
                count = run.state.current.node_count
                if count <= leader.state.record - 1 and not run.state.dead_ends:
                    return partial(self._advance, run, count)  # out of time: keep what it has
        untried = [group for group in groups if (group.spec, ()) not in self.runs]
        if leader is None:
            return partial(self._enter, untried[0], start) if untried else None
        if int(leader.state.record) <= (self.options.target or 0):
            return None

        offers = [*self._searches(leader), *self._releases(leader, left)]
        for group in untried:
            work, behind = (
                descent_work(group, self.degree),
                self._expected(group) - leader.state.record,
            )
            if self._floor(group) < leader.state.record and work < left:
                price = (
                    TUNING.entry_price
                    * work
                    * self._doubt(behind + TUNING.entry_loss * leader.state.record, leader)
                )
                offers.append((price, partial(self._enter, group, start)))
        price, action = min(offers, key=lambda offer: offer[0], default=(inf, None))
        if left > 0 and price < TUNING.highest_price * self.budget:
            return action
        # A release that was asked for is made whatever it costs.
        return next(
            (action for _, action in self._releases(leader, inf) if not self._automatic), None
        )

    def _spent(self) -> float:
        return sum(run.state.tally.work for run in self.runs.values())

    def _allowance(self, leader: Run, favourite: Group) -> float:
        """Little is left to gain once the count is down to what counting unknowns suggests."""
        if not self._automatic or self.options.target:
            return self.budget
        excess = leader.state.record - min(
            self.domain.n_opt(self.degree), self._expected(favourite)
        )
        return self.budget * min(TUNING.least_share + TUNING.share_per_node * max(excess, 0), 1)

    def _doubt(self, behind: float, leader: Run) -> float:
        scale = TUNING.lag_nodes + TUNING.lag_share * leader.state.record
        return exp(min(max(behind, 0) / scale, 100))

    def _searches(self, leader: Run) -> Iterator[tuple[float, Callable[[], None]]]:
        patience = TUNING.fruitless_dead_ends * self.options.effort
        for run in self.runs.values():
            state = run.state
            fruitless = state.dead_ends - state.gain_dead_ends
            if state.best is not None and run.floor < leader.state.record and fruitless < patience:
                head_start = TUNING.head_start * descent_work(run.system.group, self.degree)
                work = state.tally.work - state.gain_work + head_start
                hope = max(
                    state.record - min(run.system.group.order, TUNING.likely_gain) + 1, run.floor
                )
                price = work * self._doubt(hope - leader.state.record, leader)
                yield price, partial(self._advance, run)

    def _releases(self, leader: Run, left: float) -> Iterator[tuple[float, Callable[[], None]]]:
        """Going on from the best rule under a cyclic subgroup, or under none."""
        for group in self._subgroups(leader.system.group) if self.options.release else []:
            work = TUNING.release_work * descent_work(group, self.degree)
            is_new = (group.spec, leader.route) not in self.runs
            if is_new and self._floor(group) < leader.state.record and work < left:
                is_tight = leader.state.record - self._floor(group) < TUNING.release_room
                price = TUNING.release_price * work * (TUNING.tight_release if is_tight else 1)
                yield price, partial(self._release, leader, group)

    def _release_groups(self, group: Group) -> list[Group]:
        cyclic = (Group(self.domain, [element]) for element in group.elements[1:])
        proper = [x for x in cyclic if x.order < group.order] if self._automatic else []
        ranked = rank(self.domain, self.degree, proper, max(self.budget, 1))
        return [*ranked[:1], Group(self.domain)] if group.order > 1 else []

    def _release(self, source: Run, group: Group) -> None:
        assert source.state.best is not None
        system = MomentSystem(self.domain, self.degree, group)
        orbits = system.gather(*source.system.expand(source.state.best))
        state = Progress(orbits, best=orbits, singular=source.state.singular)
        self._begin(system, source.route, lambda _: state)

    def _enter(self, group: Group, start: Origin) -> None:
        system = MomentSystem(self.domain, self.degree, group)

        def first_orbits(rng: np.random.Generator) -> Orbits:
            if not callable(start):
                return grown(system, system.gather(*start), rng)
            return random_start(system, rng) if group.order > 1 else system.gather(*start(system))

        self._begin(system, (), lambda rng: Progress(first_orbits(rng)))

    def _begin(self, system: MomentSystem, before: Route, start: Start) -> None:
        state, group = self.runner.begin(_stage(before), system, start), system.group
        self.runs[group.spec, before] = Run(system, self._floor(group), before, state)

    def _advance(self, run: Run, enough: int = 0) -> None:
        step = partial(elimination.step, goal=max(run.floor, self.options.target or enough))
        run.state = self.runner.advance(_stage(run.before), run.system, step)
