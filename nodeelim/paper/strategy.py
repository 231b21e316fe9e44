"""Algorithm 3 as a stage that can be interrupted and resumed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from nodeelim.arrays import Points
from nodeelim.checkpoint import Progress
from nodeelim.errors import BuildError
from nodeelim.options import Options
from nodeelim.orbits import Orbits
from nodeelim.paper.corrector import correct
from nodeelim.paper.elimination import eliminate
from nodeelim.paper.penalty import pack, unpack
from nodeelim.runner import Runner
from nodeelim.system import MomentSystem


def solve(
    system: MomentSystem, options: Options, runner: Runner, start: Callable[[MomentSystem], Points]
) -> Orbits:
    """Eliminate from the starting rule until the target, n_opt or a dead end."""

    def first_rule(rng: np.random.Generator) -> Orbits:
        z, _ = correct(system, pack(*start(system)), options.penalty)
        if z is None:
            raise BuildError(
                f"the paper's corrector fails on the starting rule for {system.domain.name}, "
                f"degree {system.degree}; use the method fast"
            )
        return Orbits.free(*unpack(z))

    def step(system: MomentSystem, state: Progress, rng: np.random.Generator) -> Progress:
        z = pack(state.current.nodes, state.current.weights)
        smaller = next(eliminate(system, z, options.criterion, options.penalty), None)
        if smaller is None:
            return replace(state, dead_ends=1)
        return replace(state, current=Orbits.free(*unpack(smaller.z)))

    def is_done(state: Progress) -> bool:
        return state.dead_ends > 0 or len(state.current) <= (options.target or 1)

    return runner.run("elimination", system, first_rule, step, is_done).current
