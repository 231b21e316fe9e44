"""The local search: single moves, and restarts from dead ends, at which no move succeeds."""

from dataclasses import replace

import numpy as np

from nodeelim.solver.checkpoint import Progress
from nodeelim.solver.fast.corrector import Solve, correct
from nodeelim.solver.fast.polishing import is_singular, polish, regularize_by_symmetry
from nodeelim.solver.fast.predictor import attainable_count, cheapest_moves
from nodeelim.solver.fast.problem import rough_tolerance
from nodeelim.solver.fast.seeding import available_kinds, insert_orbit, solve_precisely
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem


def search_step(
    system: MomentSystem, state: Progress, rng: np.random.Generator, goal: int
) -> Progress:
    """Drop or collapse one orbit or, if that fails, restart from a nearby rule with more nodes."""
    orbits = state.current
    failures = []
    tries = TUNING.tries + system.surplus(orbits) // (system.dim + 1)
    if orbits.node_count <= goal:
        tries = 0
    for move in cheapest_moves(system, orbits, tries, state.to_beat):
        trial = move.apply(orbits)
        may_gain = trial.node_count < state.to_beat
        tolerance = min(rough_tolerance(system), TUNING.close if may_gain else np.inf)
        solve = correct(system, trial, tolerance)
        if not solve.converged:
            failures.append(solve)
        elif not may_gain or not state.dead_ends:  # the first descent polishes only its end
            return replace(state, current=solve.orbits)
        elif (better := _with_best(system, state, polish(system, solve.orbits))) is not None:
            return better

    state = replace(state, dead_ends=state.dead_ends + 1)
    if state.best is None or orbits.node_count < state.best.node_count:
        rule = polish(system, orbits)
        if rule is None and state.best is None:
            rule = polish(system, solve_precisely(system, orbits, rng))
        if (better := _with_best(system, state, rule)) is not None:
            return better
    return replace(state, current=_restart(system, state, failures, rng))


def _with_best(system: MomentSystem, state: Progress, rule: Orbits | None) -> Progress | None:
    """The state with the polished `rule` as its best, or None if `rule` is no improvement."""
    if rule is None:
        return None
    singular = is_singular(system, rule)
    if singular and (regular := regularize_by_symmetry(system, rule)) is not None:
        rule = regular
        singular = False
    better = replace(state, current=rule, best=rule, singular=singular)
    if not better.rank < state.rank:
        return None
    return replace(better, gain_work=system.tally.work)


def _restart(
    system: MomentSystem, state: Progress, failures: list[Solve], rng: np.random.Generator
) -> Orbits:
    """Insert orbits into the best failed solve, or periodically into the best rule, until the
    equations can be solved again. Returns the current rule if that fails."""
    orbits = state.best or state.current
    if failures and state.dead_ends % TUNING.return_period:
        orbits = min(failures, key=lambda failure: failure.error).orbits
    for _ in range(TUNING.additions):
        special = available_kinds(system, orbits)[1:]
        if (
            not special
            or attainable_count(system, orbits.node_count, system.surplus(orbits)) < state.to_beat
        ):
            break
        orbits = insert_orbit(system, orbits, rng, special)
    for _ in range(TUNING.additions):
        orbits = insert_orbit(system, orbits, rng, available_kinds(system, orbits))
        orbits, _, converged = correct(system, orbits, rough_tolerance(system))
        if converged:
            return orbits
    return state.current
