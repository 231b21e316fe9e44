"""The schedule of a build: each step goes to the task with the lowest `ranking.score`.

Every choice follows from the runs' states alone, so a build resumes exactly.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from math import ceil
from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.common.errors import BuildError
from nodeelim.domains.base import Domain
from nodeelim.domains.triangulated import Triangulated
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast import elimination
from nodeelim.solver.fast.ranking import expected_gain, rank_groups, rank_large_groups_first, score
from nodeelim.solver.fast.seeding import raise_degree, random_start
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.fast.work import descent_work
from nodeelim.solver.options import Options
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.runner import Runner, Start
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.counting import least_nodes, likely_nodes
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.permutations import read_generators
from nodeelim.symmetry.subgroups import cyclic_subgroups

Route = tuple[str, ...]  # the groups under which a rule was built, in turn
# A starting rule for every group, or a function that makes the starting rule without symmetry.
Origin = Points | Callable[[MomentSystem], Points]


def budget_for(domain: Domain, degree: int, effort: float) -> float:
    """The work that the runs of a build may do in total since their last improvements."""
    return effort * TUNING.work_per_equation * (domain.equations(degree) + TUNING.free_equations)


@dataclass
class Run:
    """The search under one group."""

    system: MomentSystem
    floor: int  # the fewest nodes for which this group gives enough unknowns
    before: Route  # the groups under which its starting rule was built
    state: Progress

    @property
    def route(self) -> Route:
        return (*self.before, self.system.group.name)

    @property
    def idle_work(self) -> float:
        """The work that the run has done since it last improved its best rule."""
        return self.state.tally.work - self.state.gain_work


class Task(NamedTuple):
    """A possible next step, with its estimated work and the number of nodes that it may reach."""

    work: float
    nodes: float
    action: Callable[[], None]


def _stage(before: Route) -> str:
    return f"search after {', '.join(before)}" if before else "search"


def run_in(domain: Domain, key: str) -> tuple[Group, Route] | None:
    """The group of a checkpoint's stage and the groups before it, if that is a run on `domain`."""
    found = re.fullmatch(rf"{domain.name} (.*) search(?: after (.*))?", key)
    if found is None:
        return None
    generators = () if found[1] == "none" else read_generators(found[1], len(domain.markers()))
    return Group(domain, generators), tuple(found[2].split(", ")) if found[2] else ()


class Strategy:
    """One build by the method fast, which divides its work among runs under several groups."""

    def __init__(self, domain: Domain, degree: int, options: Options, runner: Runner) -> None:
        self.domain = domain
        self.degree = degree
        self.options = options
        self.runner = runner
        self.runs: dict[tuple[str, Route], Run] = {}
        self._automatic = options.symmetry == "auto"
        self._plain = Group(domain)
        self._most_failures = (
            TUNING.most_failures if domain.shape is None else TUNING.most_failures_on_shape
        )
        self._floor = cache(partial(least_nodes, domain, degree))
        self._likely = cache(partial(likely_nodes, domain, degree))
        self._subgroups = cache(
            lambda group: rank_groups(domain, degree, cyclic_subgroups(domain, group))
        )

    def solve(self, groups: list[Group], start: Origin) -> Run:
        """Search under the most promising of `groups`, and return the run with the best rule."""
        self._resume()
        groups = rank_groups(self.domain, self.degree, groups, self.options.target or 0)
        for group in groups:
            self._finish_descents()
            if self._find_best_run() is None and (group.spec, ()) not in self.runs:
                self._start_run(group, start)
        self._finish_descents()
        if self._find_best_run() is None:
            raise BuildError(
                f"no valid rule of degree {self.degree} found on {self.domain.name}; "
                "try another seed or another symmetry"
            )
        large = rank_large_groups_first(self.domain, self.degree, groups)[: TUNING.large_groups]
        candidates = list(dict.fromkeys(groups[: TUNING.top_groups] + large))
        while True:
            best = self._find_best_run()
            assert best is not None
            if (task := self._choose_task(best, candidates, start)) is None:
                return best
            task.action()
            self._finish_descents()

    def _resume(self) -> None:
        for key, state in self.runner.checkpoint.stages.items():
            if found := run_in(self.domain, key):
                group, before = found
                system = MomentSystem(self.domain, self.degree, group)
                self.runs[group.spec, before] = Run(system, self._floor(group), before, state)

    def _find_best_run(self) -> Run | None:
        finished = (run for run in self.runs.values() if run.state.best is not None)
        return min(finished, key=lambda run: run.state.rank, default=None)

    def _finish_descents(self) -> None:
        """Advance each run to its first dead end, and further while no run has found a rule."""
        for run in self.runs.values():
            while run.state.dead_ends <= (0 if self._find_best_run() else self._most_failures):
                self._advance(run)

    def _choose_task(self, best: Run, groups: list[Group], start: Origin) -> Task | None:
        to_beat = best.state.to_beat
        if best.state.rank[0] <= (self.options.target or 0):
            return None
        allowance = self._allowance(to_beat, groups)
        releases = list(self._list_releases(best))
        new = [*self._list_new_runs(groups, start, to_beat), *releases]
        tasks = [
            *self._list_continuations(to_beat),
            *(task for task in new if task.work < allowance),
        ]
        if tasks and sum(run.idle_work for run in self.runs.values()) < allowance:
            return min(
                tasks,
                key=lambda t: score(self.domain, self.degree, t.work, max(t.nodes, to_beat - 1)),
            )
        if not releases:
            return None
        if not self._automatic:  # a release that the user requested ignores the budget
            return releases[0]
        # Large orbits can leave a small rule with far more nodes than it needs without symmetry.
        is_oversized = to_beat > TUNING.forced_release * self.domain.n_opt(self.degree) + 1
        return releases[-1] if is_oversized else None

    def _allowance(self, to_beat: float, groups: list[Group]) -> float:
        """The budget, reduced once the best count is near the least that the groups promise."""
        budget = budget_for(self.domain, self.degree, self.options.effort)
        if not self._automatic or self.options.target:
            return budget
        goal = min(self.domain.n_opt(self.degree), *(ceil(self._likely(g)) for g in groups))
        return budget * min(max(to_beat - goal, TUNING.least_excess) / TUNING.full_excess, 1)

    def _list_continuations(self, to_beat: float) -> Iterator[Task]:
        """A task for each run that can improve. Its work is that since the last improvement."""
        for run in self.runs.values():
            state = run.state
            group = run.system.group
            if run.floor < to_beat and (state.best or state.dead_ends <= self._most_failures):
                nodes = min(state.to_beat, self._likely(group)) - expected_gain(group)
                yield Task(run.idle_work, nodes, partial(self._advance, run))

    def _list_new_runs(self, groups: list[Group], start: Origin, to_beat: float) -> Iterator[Task]:
        """A task for each promising group that has no run yet."""
        for group in groups:
            if (group.spec, ()) not in self.runs and self._floor(group) < to_beat:
                work = descent_work(group, self.degree)
                nodes = self._likely(group) - expected_gain(group)
                yield Task(work, nodes, partial(self._start_run, group, start))

    def _list_releases(self, best: Run) -> Iterator[Task]:
        """Tasks that continue from the best rule under a cyclic subgroup, or without symmetry."""
        current = best.system.group
        to_beat = best.state.to_beat
        if not self.options.release or current.order == 1:
            return
        subgroups = self._subgroups(current) if self._automatic else []
        for group in [*[g for g in subgroups if self._floor(g) < to_beat][:1], self._plain]:
            if (group.spec, best.route) not in self.runs and self._floor(group) < to_beat:
                work = TUNING.release_share * descent_work(group, self.degree)
                yield Task(work, to_beat - 1, partial(self._release, best, group))

    def _release(self, source: Run, group: Group) -> None:
        assert source.state.best is not None
        system = MomentSystem(self.domain, self.degree, group)
        orbits = system.gather(*source.system.expand(source.state.best))
        state = Progress(orbits, best=orbits, singular=source.state.singular)
        self._begin(system, source.route, lambda _: state)

    def _start_run(self, group: Group, start: Origin) -> None:
        system = MomentSystem(self.domain, self.degree, group)

        def first_orbits(rng: np.random.Generator) -> Orbits:
            if not callable(start):
                return raise_degree(system, system.gather(*start), rng)
            if group.order > 1:
                return random_start(system, rng)
            if isinstance(self.domain, Triangulated) and self.domain.dim > 1:
                with suppress(BuildError):  # faster than subsampling the rule on its simplices
                    return random_start(system, rng, attempts=3)
            return system.gather(*start(system))

        self._begin(system, (), lambda rng: Progress(first_orbits(rng)))

    def _begin(self, system: MomentSystem, before: Route, start: Start) -> None:
        state = self.runner.begin(_stage(before), system, start)
        group = system.group
        self.runs[group.spec, before] = Run(system, self._floor(group), before, state)

    def _advance(self, run: Run) -> None:
        step = partial(elimination.step, goal=max(run.floor, self.options.target or 0))
        run.state = self.runner.advance(_stage(run.before), run.system, step)
