"""Single moves, and a way on from a dead end: add orbits, solve, and come down another way."""

from dataclasses import replace
from math import inf

import numpy as np

from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast.corrector import Solve, correct, polish
from nodeelim.solver.fast.predictor import rank_moves
from nodeelim.solver.fast.seeding import with_new_orbit
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem


def search_step(
    system: MomentSystem, state: Progress, rng: np.random.Generator, goal: int
) -> Progress:
    """Make one move or, where none succeeds, climb to a nearby solution with more nodes."""
    record = inf if state.best is None else state.best.node_count
    moves = rank_moves(system, state.current) if state.current.node_count > goal else []
    moves.sort(key=lambda move: move.cost * np.exp(TUNING.noise * rng.normal()))

    miss: Solve | None = None
    for move in moves[: TUNING.tries if state.near_miss is None else 1]:
        trial = move.apply(state.current)
        is_record = trial.node_count < record
        tolerance = TUNING.tolerance if is_record else TUNING.search_tolerance
        solve = correct(system, trial, tolerance, TUNING.iterations)
        if not solve.converged:
            miss = solve if miss is None or solve.error < miss.error else miss
        elif not is_record or not state.dead_ends:  # the first descent polishes only its end
            return replace(state, current=solve.orbits)
        elif (rule := polish(system, solve.orbits)) is not None:
            return replace(state, current=rule, best=rule, near_miss=None, stale=0)

    if state.current.node_count < record and (rule := polish(system, state.current)) is not None:
        return replace(state, current=rule, best=rule, dead_ends=state.dead_ends + 1)
    if miss is not None and miss.orbits.node_count >= record:
        miss = None
    return _climb(system, _remember(state, miss), rng)


def _remember(state: Progress, miss: Solve | None) -> Progress:
    """Keep a failed attempt as the next point of departure, unless it is clearly worse."""
    state = replace(state, stale=state.stale + 1, dead_ends=state.dead_ends + 1)
    if miss is None:
        return state
    fresh = state.near_miss is None or state.stale > TUNING.stale_steps
    if not fresh and miss.error >= TUNING.threshold * state.miss_error:
        return state
    stale = 0 if fresh or miss.error < TUNING.improvement * state.miss_error else state.stale
    return replace(state, near_miss=miss.orbits, miss_error=miss.error, stale=stale)


def _climb(system: MomentSystem, state: Progress, rng: np.random.Generator) -> Progress:
    orbits: Orbits = state.current
    if state.near_miss is not None and state.stale <= TUNING.stale_steps:
        orbits = state.near_miss
    elif state.best is not None and orbits.node_count > state.best.node_count + system.group.order:
        orbits = state.best
    if state.stale >= TUNING.stale_steps:
        orbits = with_new_orbit(system, orbits, rng)
    for _ in range(TUNING.tries):
        orbits = with_new_orbit(system, orbits, rng)
        orbits, _, converged = correct(system, orbits, TUNING.search_tolerance, TUNING.iterations)
        if converged:
            return replace(state, current=orbits)
    return state
