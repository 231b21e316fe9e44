"""Levenberg-Marquardt with a barrier that fades with the residual."""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import jitable, kernel
from nodeelim.solver.fast import dense
from nodeelim.solver.fast.geometry import barrier, combined, dot
from nodeelim.solver.fast.linearization import Model, factorize, linearize, take
from nodeelim.solver.fast.problem import Compiled, Problem, faces_at, problem_of, residual_at
from nodeelim.solver.fast.tuning import STEPS, TUNING, Steps
from nodeelim.solver.fast.work import charge
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

JACOBIANS, FACTORIZATIONS, RESIDUALS = range(3)


class Solve(NamedTuple):
    """Where a solve ended."""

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
    """Bend a step towards the residual that J promised, reusing the factor."""
    best, error = (model.nodes, model.weights, expected), np.inf
    for _ in range(tuning.corrections + 1):
        trial = take(problem, model, tuning.keep, step)
        counts[RESIDUALS] += 1
        previous, error = error, np.sqrt(dot(trial[2], trial[2]))
        if not error >= previous:
            best = trial
        if not error < tuning.correction_gain * previous:
            break
        multipliers = dense.solve(factor, combined(1.0, trial[2], -1.0, expected))
        step = combined(1.0, step, -1.0, dense.times(model.jacobian, multipliers, True))
    return best


def _iterate(
    problem: Problem,
    tuning: Steps,
    nodes: Array,
    weights: Array,
    projectors: Array,
    sizes: Array,
    tolerance: float,
    iterations: int,
    patience: int,
    counts: Array,
) -> tuple[Array, Array, float]:
    """A step minimizes |f + J y|^2 + mu |y|^2 + 2 mu strength * barrier: the paper's penalized
    step with damping, and with the barrier's curvature in the metric."""
    residual = residual_at(problem, nodes, weights)
    errors = np.empty(iterations + 1)
    damping_ratio, length = tuning.damping, 0.0
    for k in range(iterations + 1):
        error = errors[k] = np.sqrt(dot(residual, residual))
        stalled = k >= patience and error > (1 - tuning.least_gain) * errors[k - patience]
        if error < tolerance or stalled or k == iterations:
            break
        strength = (tuning.barrier * error + tuning.barrier_per_step * length) / sizes.sum()
        model = linearize(problem, tuning, nodes, weights, projectors, sizes, strength)
        counts[JACOBIANS] += 1
        penalty = barrier(model.slack, weights, model.stakes, model.ranges)
        pushed, push = dense.times(model.jacobian, model.gradient, False), -strength
        gain = 0.0
        for _ in range(tuning.rejections):
            factor, damping = factorize(model, max(damping_ratio * error, problem.least_damping))
            counts[FACTORIZATIONS] += 1
            multipliers = dense.solve(factor, combined(1.0, residual, push, pushed))
            newton = dense.times(model.jacobian, multipliers, True)
            step = combined(push, model.gradient, -1.0, newton)
            expected = combined(damping, multipliers, 0.0, multipliers)
            trial = _follow_curve(problem, tuning, model, factor, step, expected, counts)
            price = 2 * damping * strength
            relief = penalty - barrier(
                faces_at(problem, trial[0])[0], trial[1], model.stakes, model.ranges
            )
            gain = error**2 - dot(trial[2], trial[2]) + price * relief
            if gain > 0:
                promised = error**2 - dot(expected, expected) - price * dot(model.gradient, step)
                quality = gain / max(promised, 1e-300)  # the usual rule of a trust region
                damping_ratio *= tuning.easing if quality > 0.75 else 1.0 if quality > 0.3 else 2.0
                (nodes, weights, residual), length = trial, np.sqrt(dot(newton, newton))
                break
            damping_ratio, push = tuning.rejection_factor * damping / error, push / 2
        if not gain > 0:
            break
    return nodes, weights, error


_iterate_compiled = kernel(_iterate)


def correct(
    system: MomentSystem, orbits: Orbits, tolerance: float, iterations: int, precise: bool = False
) -> Solve:
    """Drive |f| below `tolerance`, or stop when that looks hopeless."""
    problem, counts = problem_of(system, precise), np.zeros(3, int)
    # A precise solve is rare and short, so it is not worth a second compilation.
    iterate = _iterate_compiled if isinstance(problem, Compiled) and not precise else _iterate
    patience = TUNING.polish_patience if precise else TUNING.patience
    nodes, weights, error = iterate(
        problem, STEPS, *orbits.arrays, tolerance, iterations, patience, counts
    )
    jacobians, factorizations, residuals = counts.tolist()
    charge(system, len(orbits), jacobians, factorizations, residuals, precise)
    system.tally.solves += 1
    system.tally.failed_solves += not error < tolerance
    return Solve(orbits.moved(nodes, weights), float(error), bool(error < tolerance))
