"""A run of the paper's method: from the starting rule of Section 4 until no node can be removed.

Every replicated rule is computed here. The rule after every 40th removal is a *waypoint*. What
follows a waypoint depends on it alone, so a run can be resumed, and checked, from any of them.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import astuple, dataclass, field
from itertools import count
from math import fsum
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import BuildError
from nodeelim.domains.base import Domain
from nodeelim.solver.paper.corrector import TOLERANCE, correct
from nodeelim.solver.paper.elimination import Removal, eliminate
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem, Tally

WAYPOINT_SPACING = 40  # removals
RECORDED = ("iterations", "monomial_iterations", "failures")


@dataclass
class Run:
    """The state of a run. Its rules have the solver's order of nodes, and weights that sum to 1."""

    rule: Points
    tally: Tally
    #: `log_sums` of the starting rule, and of the rule after each removal.
    sums: list[Array]
    #: `record` of each removal.
    records: list[list[int]] = field(default_factory=list)
    #: The rules after 40, 80, ... removals, by that number.
    waypoints: dict[int, Points] = field(default_factory=dict)

    def table(self, domain: Domain) -> Array:
        """The rule as its file has it: sorted rows (n, d + 1), each a node and then its weight."""
        nodes, weights = self.rule
        order = np.lexsort(nodes.T[::-1])
        return np.column_stack([nodes, weights * domain.volume])[order]


def run_elimination(
    domain: Domain,
    degree: int,
    reading: Reading,
    starts: Mapping[str, Array],
    checkpoint: Path | None = None,
    progress: Callable[[str], None] | None = None,
) -> Run:
    """Run Algorithm 3 to its end, on one thread.

    `starts` has the `Run.table` of rules of lower dimension, by the names of their domains. Any
    other rule that Section 4 needs is computed here. The file `checkpoint` is written at each
    waypoint, and the run resumes from it if it exists, so its name must identify the run.
    `progress` gets a line of text after each removal.
    """
    equations = Equations(MomentSystem(domain, degree), reading)
    with threadpool_limits(1):
        if checkpoint is not None and checkpoint.exists():
            run = _read_checkpoint(checkpoint)
            equations.system.tally = run.tally
        else:
            rule = make_start(equations, starts)
            run = Run(rule, equations.system.tally, [log_sums(rule)])
        for removal in iterate_removals(equations, run.rule):
            run.rule = equations.unpack(removal.iterates[-1])
            run.sums.append(log_sums(run.rule))
            run.records.append(record(equations, removal))
            if len(run.records) % WAYPOINT_SPACING == 0:
                run.waypoints[len(run.records)] = run.rule
                if checkpoint is not None:
                    _write_checkpoint(checkpoint, run)
            if progress is not None:
                progress(f"{domain.name} degree {degree}: {len(run.rule[1])} nodes")
    return run


def make_start(equations: Equations, starts: Mapping[str, Array]) -> Points:
    """The rule from which `run_elimination` begins to remove nodes, given the same `starts`."""
    system = equations.system

    def rule_on(part: Domain) -> Points:
        if part.name in starts:
            table = starts[part.name]
            return table[:, :-1], table[:, -1] / part.volume
        return run_elimination(part, system.degree, equations.reading, {}).rule

    return correct_start(equations, starting_rule(system, rule_on))


def correct_start(equations: Equations, start: Points) -> Points:
    """A starting rule, made exact to the corrector's tolerance."""
    iterates = correct(equations, equations.pack(*start))
    if iterates is None:
        raise BuildError(
            f"the paper's corrector fails on the starting rule for {equations.domain.name}, "
            f"degree {equations.system.degree}; use the method fast"
        )
    return equations.unpack(iterates[-1])


def iterate_removals(equations: Equations, rule: Points) -> Iterator[Removal]:
    """The removals of a run, from its starting rule or from one of its waypoints to its end."""
    for number in count():
        if number % WAYPOINT_SPACING == 0:
            equations.forget_factors()
        removal = next_removal(equations, rule)
        if removal is None:
            return
        rule = equations.unpack(removal.iterates[-1])
        yield removal


def next_removal(equations: Equations, rule: Points) -> Removal | None:
    """Remove one node by Algorithm 3. Returns None at n_opt, or if no removal succeeds."""
    try:
        return next(eliminate(equations, equations.pack(*rule)), None)
    except np.linalg.LinAlgError:  # a singular rule has no predictors
        return None


def record(equations: Equations, removal: Removal) -> list[int]:
    """The iterations of the accepted solve, how many the authors' test of convergence would
    have required, and the number of solves that failed."""
    iterations = len(removal.iterates) - 1
    met = (k for k, z in enumerate(removal.iterates) if equations.monomial_error(z) <= TOLERANCE)
    return [iterations, next(met, iterations), removal.failures]


def log_sums(rule: Points) -> Array:
    """Three sums that identify a rule: of its coordinates, of their squares, and of the square
    roots of its weights. None is a moment, since the moments never change."""
    nodes, weights = rule
    terms = nodes.ravel(), nodes.ravel() ** 2, np.sqrt(abs(weights))
    return np.array([fsum(values) for values in terms])


def _write_checkpoint(path: Path, run: Run) -> None:
    tables = [np.column_stack(rule) for rule in run.waypoints.values()]
    partial = path.with_name(f".{path.name}.partial")
    with partial.open("wb") as file:
        np.savez(file, *tables, sums=run.sums, records=run.records, tally=astuple(run.tally))
    partial.replace(path)


def _read_checkpoint(path: Path) -> Run:
    with np.load(path) as archive:
        records = archive["records"].tolist()
        waypoints = {}
        for k in range(len(records) // WAYPOINT_SPACING):
            table = archive[f"arr_{k}"]
            waypoints[(k + 1) * WAYPOINT_SPACING] = table[:, :-1].copy(), table[:, -1].copy()
        work, *counts, flops = archive["tally"].tolist()
        factorizations, solves, failed_solves = map(int, counts)
        tally = Tally(work, factorizations, solves, failed_solves, flops)
        return Run(waypoints[len(records)], tally, list(archive["sums"]), records, waypoints)
