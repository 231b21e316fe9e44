"""The kinds of job that search for smaller rules. None of them sees a published count."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from nodeelim.catalog.admission import admit
from nodeelim.catalog.store import ANY, DATA, FULL, INDEX, Entry, Store
from nodeelim.common.errors import BuildError
from nodeelim.common.locking import exclusive
from nodeelim.domains.base import Domain
from nodeelim.exact.validity import is_valid
from nodeelim.rules.rule import Rule, route
from nodeelim.solver.builder import build
from nodeelim.solver.fast.annealing import Annealing, find_first_rule
from nodeelim.solver.fast.exchange import Exchanges
from nodeelim.solver.fast.ranking import rank_groups, rank_large_groups_first
from nodeelim.solver.fast.strategy import budget_for
from nodeelim.solver.fast.work import descent_work
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.choice import groups_for
from nodeelim.symmetry.counting import least_nodes
from nodeelim.symmetry.detection import own_group
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.subgroups import large_subgroups, small_subgroups, subgroups_of

FEW_ORBITS = 6  # the order from which a group counts as large: its counts are hard to predict
MOST_GROUPS = 24  # of one job
PROMISING = 1.06  # a rule within this factor of the best count is used as a further start
RESTARTS = 4  # of annealing, from random orbits
SUBGROUPS = 3  # under which the search continues from one start


class Attempt(NamedTuple):
    """One build of a search job, which gets the share `share` of the job's effort."""

    group: Group
    share: float = 1.0
    start: Rule | None = None
    origin: dict[str, int] | None = None  # for the provenance: the search that made `start`


class Search:
    """One job of the target `search`: builds on one case, whose best rules enter the catalogue."""

    def __init__(
        self, domain: Domain, degree: int, seed: int, effort: float, folder: Path = DATA
    ) -> None:
        self.domain = domain
        self.degree = degree
        self.seed = seed
        self.effort = effort
        self.folder = folder
        self.budget = budget_for(domain, degree, max(effort, 1))
        self.rng = np.random.default_rng([seed, degree])
        self.whole = Group(domain, domain.generators)
        self.found: list[Rule] = []

    def run(self, kind: str, checkpoints: Path) -> Iterator[str]:
        """A line for each attempt. `kind` is full, anneal, large, own, mix, or group1, group2 and
        so on."""
        best = self._best(FULL if kind in ("full", "anneal", "mix") else ANY)
        if best is not None and best.is_minimal(self.degree):
            yield f"skipped, since {best.nodes} nodes are minimal"
            return
        kinds = {
            "full": self._full,
            "anneal": self._anneal,
            "large": self._large,
            "own": self._own,
            "mix": self._mix,
        }
        attempts = kinds[kind]() if kind in kinds else self._ranked(int(kind.removeprefix("group")))
        for attempt in attempts:
            start = attempt.start
            origin = "" if start is None else f" from {len(start)} nodes of degree {start.degree}"
            yield f"{attempt.group.name}{origin}: {self._try(attempt, checkpoints)}"
        for rule in sorted(self.found, key=len):  # at the end, since each admission costs a proof
            if admit(rule, self.folder):
                yield f"admitted: {len(rule)} nodes, {route(rule)}"

    def _best(self, symmetry: str = ANY) -> Entry | None:
        return Store(self.folder).served(self.domain.name, self.degree, symmetry)

    def _may_gain(self, group: Group) -> bool:
        """Whether counting unknowns lets a rule under this group beat the catalogue's."""
        return self._is_gain(group, least_nodes(self.domain, self.degree, group))

    def _is_gain(self, group: Group, nodes: int) -> bool:
        """Whether a proved rule of so many nodes under this group would beat the catalogue's."""
        best = self._best(FULL if group.order == self.whole.order else ANY)
        return best is None or (nodes, False) < (best.nodes, not best.proved)

    def _try(self, attempt: Attempt, checkpoints: Path) -> str:
        if not self._may_gain(attempt.group):
            return "skipped, since it allows no fewer nodes"
        if (
            attempt.origin
            and attempt.start
            and not self._is_gain(attempt.group, len(attempt.start))
        ):
            return "no gain"
        options: dict[str, Any] = {"symmetry": attempt.group.spec, "seed": self.seed}
        if attempt.start is None:  # a start may have been replaced by the time of a restart
            checkpoints.mkdir(parents=True, exist_ok=True)
            name = crc32(f"{attempt.group.spec} {attempt.share}".encode())
            options["checkpoint"] = checkpoints / f"{name}.checkpoint"
        else:
            options["starts"] = [attempt.start]
        try:
            rule = build(self.domain, self.degree, effort=self.effort * attempt.share, **options)
        except BuildError as error:
            return f"failed: {error}"
        if attempt.origin:
            provenance = {**rule.provenance, **attempt.origin}
            rule = Rule(self.domain, self.degree, rule.nodes, rule.weights, provenance)
        self.found.append(rule)
        return f"{len(rule)} nodes"

    def _ranked(self, rank: int) -> Iterator[Attempt]:
        """Attempts under the group of this rank, in an order that alternates between the groups
        that start best and the large ones that may end lowest."""
        case = self.domain, self.degree
        groups = groups_for(*case, "auto")
        pairs = zip(rank_groups(*case, groups), rank_large_groups_first(*case, groups), strict=True)
        for group in islice(filter(self._may_gain, dict.fromkeys(chain(*pairs))), rank - 1, rank):
            yield Attempt(group)
            yield from self._onward(1 / 4)

    def _full(self) -> Iterator[Attempt]:
        """Fully symmetric attempts: from random orbits, then from the catalogue's rules near this
        degree."""
        yield Attempt(self.whole, 1 / 2)
        starts = self._neighbours(FULL)
        same = [rule for rule in (*self.found, *starts) if rule.degree == self.degree]
        starts = [*sorted(same, key=len)[:1], *(rule for rule in starts if rule not in same)]
        for start in starts:
            yield Attempt(self.whole, 1 / 2 / len(starts), start)

    def _anneal(self) -> Iterator[Attempt]:
        """Fully symmetric attempts by annealing: briefly from several random starts, and then from
        the best result and from the catalogue's rule of this degree."""
        system = MomentSystem(self.domain, self.degree, self.whole)

        def anneal(orbits: Orbits, share: float) -> Orbits:
            budget = budget_for(self.domain, self.degree, self.effort * share)
            return Annealing(system, orbits, self.rng).find_fewest_nodes(budget)

        results = []
        for _ in range(RESTARTS):
            with suppress(BuildError):
                results.append(anneal(find_first_rule(system, self.rng), 1 / 2 / RESTARTS))
        starts = sorted(results, key=lambda orbits: orbits.node_count)[:1]
        for rule in self._neighbours(FULL):
            if rule.degree == self.degree:
                starts.append(system.gather(rule.nodes, rule.weights / self.domain.volume))
        for start in starts:
            rule = _make_rule(system, anneal(start, 1 / 2 / len(starts)))
            yield Attempt(self.whole, 0, rule, {"annealed_from": start.node_count})

    def _large(self) -> Iterator[Attempt]:
        """Brief attempts under many large groups, and then under subgroups of the best."""
        stock = [g for g in small_subgroups(self.domain) if g.order >= FEW_ORBITS]
        stock = [g for g in (*stock, *large_subgroups(self.domain)) if self._may_gain(g)]
        chosen = self.rng.permutation(len(stock))[:MOST_GROUPS]
        for k in chosen:
            yield Attempt(stock[k], 1 / 2 / len(chosen))
        yield from self._onward(1 / 2)

    def _own(self) -> Iterator[Attempt]:
        """Attempts from the catalogue's rules near this degree, under the symmetries that they
        have."""
        starts = self._neighbours(ANY)
        for start in starts:
            yield from self._from(start, 1 / len(starts), same_group=True)

    def _mix(self) -> Iterator[Attempt]:
        """Attempts that exchange orbits in the rules that `get` returns for this degree."""
        with exclusive(self.folder / INDEX):  # another job may be about to drop one of them
            store = Store(self.folder)
            answers = (store.served(self.domain.name, self.degree, s) for s in (ANY, FULL))
            served = [entry for entry in dict.fromkeys(answers) if entry]
            rules = [store.load(entry) for entry in served if entry.degree == self.degree]
        for rule in rules:
            yield from self._by_exchanges(rule, fewest=served[0].nodes)

    def _by_exchanges(self, first: Rule, fewest: int) -> Iterator[Attempt]:
        """An attempt from each smaller rule that exchanges lead to from `first`. `fewest` counts
        the nodes of the best rule of any symmetry."""
        rule = first
        budget = budget_for(self.domain, self.degree, self.effort)
        while exchanges := self._exchanges(rule, may_lose_symmetry=len(rule) <= fewest):
            if (fewer := exchanges.with_fewer_nodes(self.rng, budget)) is None:
                return
            rule = _make_rule(exchanges.system, fewer)
            if is_valid(rule):
                yield Attempt(exchanges.system.group, 0, rule, {"exchanged_from": len(first)})

    def _exchanges(self, rule: Rule, may_lose_symmetry: bool) -> Exchanges | None:
        """The search by exchanges under the largest group of the rule that allows a mix with fewer
        nodes."""
        points = rule.nodes, rule.weights / self.domain.volume
        symmetries = own_group(self.domain, *points)
        parts = self._affordable_subgroups(symmetries) if may_lose_symmetry else []
        for group in sorted([symmetries, *parts], key=lambda group: -group.order):
            system = MomentSystem(self.domain, self.degree, group)
            exchanges = Exchanges(system, system.gather(*points))
            if len(exchanges.mix_changes):
                return exchanges
        return None

    def _affordable_subgroups(self, whole: Group) -> list[Group]:
        return [
            group
            for group in subgroups_of(self.domain, whole, self.rng)
            if descent_work(group, self.degree) < 4 * self.budget and self._may_gain(group)
        ]

    def _neighbours(self, symmetry: str) -> list[Rule]:
        with exclusive(self.folder / INDEX):  # another job may be about to drop one of them
            store = Store(self.folder)
            held = store.held(symmetry).get(self.domain.name, [])
            below = [entry for entry in held if entry.degree < self.degree][-1:]
            above = [entry for entry in held if entry.degree >= self.degree][:2]
            symmetric = store.served(self.domain.name, self.degree, FULL)
            entries = dict.fromkeys((*above, *below, symmetric))
            return [store.load(e) for e in entries if e and abs(e.degree - self.degree) <= 2]

    def _onward(self, share: float) -> Iterator[Attempt]:
        """Attempts from the two best rules of this job, under subgroups of their symmetries."""
        best = self._best()
        rules = sorted(self.found, key=len)[:2]
        for rule in rules:
            if best is None or len(rule) <= PROMISING * best.nodes + 2:
                yield from self._from(rule, share / len(rules), same_group=False)

    def _from(self, start: Rule, share: float, same_group: bool) -> Iterator[Attempt]:
        symmetries = own_group(self.domain, start.nodes, start.weights / self.domain.volume)
        groups = self._affordable_subgroups(symmetries)[:SUBGROUPS]
        if same_group:
            groups.insert(0, symmetries)
        for group in groups:
            yield Attempt(group, share / len(groups), start)


def _make_rule(system: MomentSystem, orbits: Orbits) -> Rule:
    nodes, weights = system.expand(orbits)
    return Rule(system.domain, system.degree, nodes, weights * system.domain.volume)
