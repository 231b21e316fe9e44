"""One step of elimination: a batch of orbits while many unknowns are spare, then single moves."""

from dataclasses import replace

import numpy as np

from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast.predictor import choose_batch
from nodeelim.solver.fast.search import search_step
from nodeelim.solver.fast.seeding import solve_with_insertions
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.system import MomentSystem


def step(system: MomentSystem, state: Progress, rng: np.random.Generator, goal: int) -> Progress:
    """Take one step towards a rule with at most `goal` nodes, and return the new state."""
    if not state.batching:
        return search_step(system, state, rng, goal)
    orbits = state.current
    spare = system.surplus(orbits) / (system.dim + 1)
    count = int(spare * TUNING.batch_share / 2**state.failed_batches)
    if count < 2 or orbits.node_count <= goal:
        return replace(state, batching=False)
    smaller = orbits.without(choose_batch(system, orbits, count))
    solve = solve_with_insertions(system, smaller, rng, min(count // 4, TUNING.insertions))
    if solve.converged:
        return replace(state, current=solve.orbits)
    return replace(state, failed_batches=state.failed_batches + 1)
