"""Single moves, and a way on from a dead end: add orbits, solve, and come down another way."""

from dataclasses import replace

import numpy as np

from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast.corrector import Solve, correct
from nodeelim.solver.fast.polishing import is_singular, polish, regular_by_symmetry
from nodeelim.solver.fast.predictor import rank_moves
from nodeelim.solver.fast.seeding import completed, with_new_orbit
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem


def search_step(
    system: MomentSystem, state: Progress, rng: np.random.Generator, goal: int
) -> Progress:
    """Make one move or, where none succeeds, climb to a nearby solution with more nodes."""
    record = state.record
    thrift = TUNING.search_thrift if state.dead_ends else TUNING.descent_thrift
    moves = rank_moves(system, state.current, thrift) if state.current.node_count > goal else []
    moves.sort(key=lambda move: move.cost * np.exp(TUNING.noise * rng.normal()))

    is_dear = state.best is not None and system.equations > TUNING.dear_equations
    tries = TUNING.tries if state.near_miss is None and not is_dear else 1
    spare = system.surplus(state.current) - 2 * (system.dim + 1)
    if not state.dead_ends and spare > TUNING.descent_surplus * system.equations:
        # So many unknowns are left that this is no dead end. Under mirrors, it is mostly that
        # some orbits are as good as collapsed.
        moves[1:] = sorted(moves[1:], key=lambda move: move.subspace is None)
        tries = TUNING.descent_tries

    miss: Solve | None = None
    for move in moves[:tries]:
        trial = move.apply(state.current)
        is_record = trial.node_count < record
        tolerance = TUNING.search_tolerance * system.fineness
        tolerance = min(tolerance, TUNING.tolerance) if is_record else tolerance
        solve = correct(system, trial, tolerance, TUNING.iterations)
        if not solve.converged:
            miss = solve if miss is None or solve.error < miss.error else miss
        elif not is_record or not state.dead_ends:  # the first descent polishes only its end
            return replace(state, current=solve.orbits)
        elif (better := _with_record(system, state, solve.orbits)) is not None:
            return replace(better, near_miss=None, stale=0)

    if state.best is None and system.fineness < TUNING.hiding_fineness:
        state = replace(state, current=completed(system, state.current, rng))
    is_new = state.current.node_count <= record - 1
    if is_new and (better := _with_record(system, state, state.current)) is not None:
        return replace(better, dead_ends=state.dead_ends + 1)
    if miss is not None and miss.orbits.node_count >= record:
        miss = None
    return _climb(system, _remember(state, miss), rng)


def _with_record(system: MomentSystem, state: Progress, orbits: Orbits) -> Progress | None:
    rule = polish(system, orbits)
    if rule is None:
        return None
    singular = is_singular(system, rule)
    if singular and (regular := regular_by_symmetry(system, rule)) is not None:
        rule, singular = regular, False
    better = replace(state, current=rule, best=rule, anchor=rule, singular=singular)
    if not better.record < state.record:
        return None
    return replace(better, gain_work=system.tally.work, gain_dead_ends=state.dead_ends)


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
    anchor = state.anchor or state.best or state.current
    allowance = TUNING.temperature * system.group.order * rng.exponential()
    if state.current.node_count <= anchor.node_count + allowance:
        anchor = state.current
    state, orbits = replace(state, anchor=anchor), anchor
    if state.near_miss is not None and state.stale <= TUNING.stale_steps:
        orbits = state.near_miss
    for _ in range(rng.integers(TUNING.kick + 1) if state.stale >= TUNING.stale_steps else 0):
        orbits = with_new_orbit(system, orbits, rng)
    for _ in range(TUNING.tries):
        orbits = with_new_orbit(system, orbits, rng)
        tolerance = TUNING.search_tolerance * system.fineness
        orbits, _, converged = correct(system, orbits, tolerance, TUNING.iterations)
        if converged:
            return replace(state, current=orbits)
    return state
