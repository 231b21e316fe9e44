"""The method paper for `build`: Algorithm 3 in steps that can be saved in a checkpoint."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.options import Options
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.factoring import is_iterated
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import (
    RECORDED,
    WAYPOINT_SPACING,
    correct_start,
    iterate_removals,
    record,
)
from nodeelim.solver.runner import Runner
from nodeelim.solver.system import MomentSystem


def solve(
    system: MomentSystem, options: Options, runner: Runner, start: Callable[[MomentSystem], Points]
) -> tuple[Orbits, dict[str, Any]]:
    """Remove nodes until the target, n_opt or a failure. Returns the rule and a log of removals."""
    equations = Equations(system, Reading(options.criterion, options.penalty, options.candidates))
    target = options.target or 1

    def first_rule(rng: np.random.Generator) -> Progress:
        return Progress(Orbits.free(*correct_start(equations, start(system))))

    def step(system: MomentSystem, state: Progress, rng: np.random.Generator) -> Progress:
        """Make removals up to the next rule from which the run can be resumed bit for bit."""
        removals = iterate_removals(equations, (state.current.nodes, state.current.weights))
        for removal in removals:
            state = replace(
                state,
                current=Orbits.free(*equations.unpack(removal.iterates[-1])),
                removals=[*state.removals, record(equations, removal)],
            )
            is_waypoint = len(state.removals) % WAYPOINT_SPACING == 0
            if is_waypoint or not is_iterated(equations) or len(state.current) <= target:
                return state
            runner.report_state("elimination", system, state)
        return replace(state, dead_ends=1)

    end = runner.begin("elimination", system, first_rule)
    while not end.dead_ends and len(end.current) > target:
        end = runner.advance("elimination", system, step)
    log = {name: [entry[k] for entry in end.removals] for k, name in enumerate(RECORDED)}
    return end.current, {"removals": log}
