"""How the budget is spent: each step goes to the offer with the least `ranking.score`.

Every choice follows from the runs' states alone, so a build resumes exactly.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from math import inf
from typing import NamedTuple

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
from nodeelim.solver.fast.ranking import expected_nodes, score
from nodeelim.solver.fast.work import descent_work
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


class Offer(NamedTuple):
    """Something to do next, with the work that it is thought to take and the nodes hoped for."""

    work: float
    nodes: float
    action: Callable[[], None]


def _stage(before: Route) -> str:
    return f"search after {', '.join(before)}" if before else "search"


class Strategy:
    """One build with the fast method."""

    def __init__(self, domain: Domain, degree: int, options: Options, runner: Runner) -> None:
        self.domain, self.degree, self.options, self.runner = domain, degree, options, runner
        self.budget = budget_for(domain, degree, options.effort)
        self.runs: dict[tuple[str, Route], Run] = {}
        self._automatic, self._plain = options.symmetry == "auto", Group(domain)
        count = likely_nodes if self._automatic else least_nodes
        self._floor = cache(partial(count, domain, degree))
        self._expected = cache(partial(expected_nodes, domain, degree))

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
        return min(finished, key=lambda run: run.state.standing, default=None)

    def _next(self, groups: list[Group], start: Origin) -> Callable[[], None] | None:
        leader = self._leader()
        to_beat = inf if leader is None else leader.state.to_beat
        left = inf if leader is None else self._allowance(to_beat, groups) - self._spent()
        for run in self.runs.values():  # a descent is worth nothing until it ends
            if run.state.dead_ends <= (TUNING.hopeless if run.state.best is None else 0):
                if left > 0 or not self._automatic:
                    return partial(self._advance, run)
                count = run.state.current.node_count
                if leader is not None and count < leader.state.standing[0] and not run.state.dead_ends:
                    return partial(self._advance, run, count)  # out of budget: keep what it has
        untried = [group for group in groups if (group.spec, ()) not in self.runs]
        if leader is None:
            return partial(self._enter, untried[0], start) if untried else None
        if leader.state.standing[0] <= (self.options.target or 0):
            return None

        releases = list(self._releases(leader))
        offers = [*self._searches(to_beat), *self._entries(untried, start, to_beat), *releases]
        if offers := [offer for offer in offers if left > 0 and (offer.work < left or offer.action.func == self._advance)]:
            return min(offers, key=lambda o: score(self.domain, self.degree, o.work, max(o.nodes, to_beat - 1 if TUNING.x_clip else 0))).action
        # A release that was asked for is made whatever it costs.
        return releases[0].action if releases and not self._automatic else None

    def _spent(self) -> float:
        return sum(run.state.tally.work for run in self.runs.values())

    def _allowance(self, to_beat: float, groups: list[Group]) -> float:
        """Little is left to gain once the count is down to what counting unknowns suggests."""
        if not self._automatic or self.options.target:
            return self.budget
        goal = min(self.domain.n_opt(self.degree), *map(self._expected, groups))
        return self.budget * min((to_beat - goal) / TUNING.full_excess, 1)

    def _searches(self, to_beat: float) -> Iterator[Offer]:
        """The next gain of a run is taken to need as much work as it has done since the last."""
        for run in self.runs.values():
            state = run.state
            if state.best is not None and run.floor < to_beat:
                nodes = max(state.to_beat - min(run.system.group.order, TUNING.x_gain), run.floor)
                yield Offer(state.tally.work - state.gain_work, nodes, partial(self._advance, run))

    def _entries(self, untried: list[Group], start: Origin, to_beat: float) -> Iterator[Offer]:
        for group in untried:
            if self._floor(group) < to_beat:
                work = TUNING.x_entry * descent_work(group, self.degree)
                yield Offer(work, self._floor(group) + TUNING.x_doubt * (self._expected(group) - self._floor(group)), partial(self._enter, group, start))

    def _releases(self, leader: Run) -> Iterator[Offer]:
        """Going on from the best rule without its symmetry."""
        plain, to_beat = self._plain, leader.state.to_beat
        is_new = leader.system.group.order > 1 and (plain.spec, leader.route) not in self.runs
        if self.options.release and is_new and self._floor(plain) < to_beat:
            work = TUNING.release_share * descent_work(plain, self.degree)
            nodes = to_beat - 1
            yield Offer(work, nodes, partial(self._release, leader))

    def _release(self, source: Run) -> None:
        assert source.state.best is not None
        system = MomentSystem(self.domain, self.degree, self._plain)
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
