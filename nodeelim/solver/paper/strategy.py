"""Algorithm 3 as a stage that can be interrupted and resumed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.options import Options
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import RECORDED, correct_start, next_removal, record
from nodeelim.solver.runner import Runner
from nodeelim.solver.system import MomentSystem


def solve(
    system: MomentSystem, options: Options, runner: Runner, start: Callable[[MomentSystem], Points]
) -> tuple[Orbits, dict[str, Any]]:
    """Eliminate until the target, n_opt or a dead end. Gives the rule, and a log of the way."""
    equations = Equations(system, Reading(options.criterion, options.penalty, options.candidates))

    def first_rule(rng: np.random.Generator) -> Progress:
        return Progress(Orbits.free(*correct_start(equations, start(system))))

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
