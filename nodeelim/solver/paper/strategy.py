"""Algorithm 3 as a stage that can be interrupted and resumed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.common.errors import BuildError
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.options import Options
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.paper.corrector import TOLERANCE, correct
from nodeelim.solver.paper.elimination import Removal, eliminate
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.runner import Runner
from nodeelim.solver.system import MomentSystem

RECORDED = ("iterations", "monomial_iterations", "failures")


def record(equations: Equations, removal: Removal) -> list[int]:
    """The iterations of the accepted solve, how many the authors' test of convergence would
    have asked for, and the solves that failed."""
    iterations = len(removal.iterates) - 1
    met = (k for k, z in enumerate(removal.iterates) if equations.monomial_error(z) <= TOLERANCE)
    return [iterations, next(met, iterations), removal.failures]


def corrected_start(equations: Equations, start: Points) -> Points:
    """Section 4's starting rule, made exact to the corrector's tolerance."""
    iterates = correct(equations, equations.pack(*start))
    if iterates is None:
        raise BuildError(
            f"the paper's corrector fails on the starting rule for {equations.domain.name}, "
            f"degree {equations.system.degree}; use the method fast"
        )
    return equations.unpack(iterates[-1])


def next_removal(equations: Equations, rule: Points) -> Removal | None:
    """The one removal that Algorithm 3 makes from a rule, or None at a dead end or at n_opt."""
    try:
        return next(eliminate(equations, equations.pack(*rule)), None)
    except np.linalg.LinAlgError:  # a singular rule has no predictors
        return None


def solve(
    system: MomentSystem, options: Options, runner: Runner, start: Callable[[MomentSystem], Points]
) -> tuple[Orbits, dict[str, Any]]:
    """Eliminate until the target, n_opt or a dead end. Gives the rule, and a log of the way."""
    equations = Equations(system, Reading(options.criterion, options.penalty, options.candidates))

    def first_rule(rng: np.random.Generator) -> Progress:
        return Progress(Orbits.free(*corrected_start(equations, start(system))))

    def step(system: MomentSystem, state: Progress, rng: np.random.Generator) -> Progress:
        removal = next_removal(equations, (state.current.nodes, state.current.weights))
        if removal is None:
            return replace(state, dead_ends=1)
        return replace(
            state,
            current=Orbits.free(*equations.unpack(removal.iterates[-1])),
            removals=[*state.removals, record(equations, removal)],
        )

    end = runner.begin("elimination", system, first_rule)
    while not end.dead_ends and len(end.current) > (options.target or 1):
        end = runner.advance("elimination", system, step)
    log = {name: [entry[k] for entry in end.removals] for k, name in enumerate(RECORDED)}
    return end.current, {"removals": log}
