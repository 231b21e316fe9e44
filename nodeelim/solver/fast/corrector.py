"""The corrector: Levenberg-Marquardt with a barrier whose strength is proportional to |f|."""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import jitable, kernel
from nodeelim.solver.fast import dense
from nodeelim.solver.fast.geometry import barrier, combined, dot
from nodeelim.solver.fast.linearization import Model, factorize, linearize, take
from nodeelim.solver.fast.problem import Problem, faces_at, is_single, problem_of, residual_at
from nodeelim.solver.fast.tuning import STEPS, TUNING, Steps
from nodeelim.solver.fast.work import charge
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

JACOBIANS, FACTORIZATIONS, RESIDUALS = range(3)


class Solve(NamedTuple):
    """The result of one call of the corrector. `error` is the norm of the residual."""

    orbits: Orbits
    error: float
    converged: bool


@jitable
def _follow_curve(
    problem: Problem,
    tuning: Steps,
    model: Model,
    factor: Array,
    step: Array,
    expected: Array,
    counts: Array,
) -> tuple[Array, Array, Array]:
    """Correct a step by chord iterations with one factor, towards the residual `expected`."""
    best = (model.nodes, model.weights, expected)
    error = np.inf
    while True:
        trial = take(problem, model, tuning.keep, step)
        counts[RESIDUALS] += 1
        previous = error
        error = np.sqrt(dot(trial[2], trial[2]))
        if not error >= previous:
            best = trial
        if not error < tuning.correction_gain * previous:
            return best
        multipliers = dense.solve(factor, combined(1.0, trial[2], -1.0, expected))
        step = combined(1.0, step, -1.0, dense.times(model.jacobian, multipliers, True))


def _iterate(
    problem: Problem,
    tuning: Steps,
    nodes: Array,
    weights: Array,
    projectors: Array,
    sizes: Array,
    tolerance: float,
    iterations: int,
    counts: Array,
) -> tuple[Array, Array, float]:
    """Take Levenberg-Marquardt steps. Returns the nodes, the weights and the residual's norm.

    A step y minimizes |f + J y|^2 + mu |y|^2 + 2 mu strength * barrier. That is the paper's
    penalized step with damping, and with the barrier's Hessian in the metric. The numbers of
    Jacobians, factorizations and residuals are added to `counts`.
    """
    residual = residual_at(problem, nodes, weights)
    errors = np.empty(iterations + 1)
    damping_ratio = tuning.damping
    for k in range(iterations + 1):
        error = errors[k] = np.sqrt(dot(residual, residual))
        past = k - tuning.patience
        stalled = past >= 0 and error > (1 - tuning.least_gain) * errors[past]
        if error < tolerance or stalled or k == iterations:
            break
        strength = tuning.barrier * error / sizes.sum()
        model = linearize(problem, tuning, nodes, weights, projectors, sizes, strength)
        counts[JACOBIANS] += 1
        penalty = barrier(model.slack, weights, sizes, model.ranges)
        pushed = dense.times(model.jacobian, model.gradient, False)
        push = -strength
        gain = 0.0
        for _ in range(tuning.rejections):
            factor, damping = factorize(model, max(damping_ratio * error, problem.least_damping))
            counts[FACTORIZATIONS] += 1
            multipliers = dense.solve(factor, combined(1.0, residual, push, pushed))
            newton = dense.times(model.jacobian, multipliers, True)
            step = combined(push, model.gradient, -1.0, newton)
            expected = combined(damping, multipliers, 0.0, multipliers)
            trial = _follow_curve(problem, tuning, model, factor, step, expected, counts)
            barrier_weight = 2 * damping * strength
            decrease = penalty - barrier(
                faces_at(problem, trial[0])[0], trial[1], sizes, model.ranges
            )
            gain = error**2 - dot(trial[2], trial[2]) + barrier_weight * decrease
            if gain > 0:
                damping_ratio *= tuning.damping_decrease
                nodes, weights, residual = trial
                break
            damping_ratio = tuning.damping_increase * damping / error
            push = push / 2
        if not gain > 0:
            break
    return nodes, weights, error


_iterate_compiled = kernel(_iterate)


def correct(
    system: MomentSystem,
    orbits: Orbits,
    tolerance: float,
    precise: bool = False,
    iterations: int = TUNING.iterations,
) -> Solve:
    """Solve the moment equations from `orbits`, until |f| < `tolerance` or the iteration stalls."""
    problem = problem_of(system, precise)
    counts = np.zeros(3, int)
    # A solve in double precision is rare, so it is not worth a second compilation.
    iterate = _iterate_compiled if is_single(problem) else _iterate
    nodes, weights, error = iterate(problem, STEPS, *orbits.arrays, tolerance, iterations, counts)
    jacobians, factorizations, residuals = counts.tolist()
    charge(system, len(orbits), jacobians, factorizations, residuals, precise)
    system.tally.solves += 1
    system.tally.failed_solves += not error < tolerance
    return Solve(orbits.moved(nodes, weights), float(error), bool(error < tolerance))
