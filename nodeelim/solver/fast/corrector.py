"""Levenberg-Marquardt with a barrier that fades with the residual."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.exact.validity import MARGIN, RESIDUAL
from nodeelim.solver.fast.linearization import Linearization
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

REJECTION_FACTOR = 5  # more damping after a rejected step


class Solve(NamedTuple):
    """Where a solve ended."""

    orbits: Orbits
    error: float
    converged: bool


def _norm(vector: Array) -> float:
    return sqrt(vector @ vector)


def correct(
    system: MomentSystem,
    orbits: Orbits,
    tolerance: float,
    iterations: int,
    precise: bool = False,
) -> Solve:
    """Drive |f| below `tolerance`, or stop when that looks hopeless.

    A step minimizes |f + J y|^2 + mu |y|^2 + 2 mu strength * barrier: the paper's penalized
    step with damping, and with the barrier's curvature in the metric. The residual is always
    in double precision; J and its factor are in single unless `precise`.
    """
    residual = system.residual(orbits.nodes, orbits.weights)
    errors = [_norm(residual)]
    damping_ratio, length = TUNING.damping, 0.0
    patience = TUNING.polish_patience if precise else TUNING.patience
    while errors[-1] >= tolerance and len(errors) <= iterations and not _stalled(errors, patience):
        error = errors[-1]
        strength = (TUNING.barrier * error + TUNING.barrier_per_step * length) / orbits.node_count
        model = Linearization(system, orbits, strength, np.float64 if precise else np.float32)
        penalty = model.barrier(orbits)
        push = -strength * model.gradient
        pushed = residual + model.push_forward(push)
        for _ in range(TUNING.rejections):
            damping = model.factor(damping_ratio * error)
            multipliers = model.multipliers(pushed)
            newton = model.pull_back(multipliers)
            step, expected = push - newton, damping * multipliers
            trial, trial_residual = _follow_curve(model, step, expected)
            price = 2 * damping * strength
            gain = error**2 - _norm(trial_residual) ** 2 + price * (penalty - model.barrier(trial))
            if gain > 0:
                promised = error**2 - _norm(expected) ** 2 - price * (model.gradient @ step)
                damping_ratio *= _damping_change(gain / max(float(promised), 1e-300))
                orbits, residual, length = trial, trial_residual, _norm(newton)
                break
            damping_ratio = REJECTION_FACTOR * damping / error
            push, pushed = push / 2, (pushed + residual) / 2
        else:
            break
        errors.append(_norm(residual))
    system.tally.solves += 1
    system.tally.failed_solves += not errors[-1] < tolerance
    return Solve(orbits, errors[-1], errors[-1] < tolerance)


def _damping_change(quality: float) -> float:
    """The usual trust-region rule, from the share of the promised gain that came true."""
    return 0.25 if quality > 0.75 else 1 if quality > 0.3 else 2


def _follow_curve(model: Linearization, step: Array, expected: Array) -> tuple[Orbits, Array]:
    """Bend a step towards the residual that J promised, reusing the factor."""
    orbits, residual = model.take(step)
    error = _norm(residual)
    for _ in range(TUNING.corrections):
        step = step - model.pull_back(model.multipliers(residual - expected))
        trial, trial_residual = model.take(step)
        ratio = _norm(trial_residual) / max(error, 1e-300)
        if ratio < 1:
            orbits, residual, error = trial, trial_residual, ratio * error
        if not ratio < TUNING.correction_gain:
            break
    return orbits, residual


def _stalled(errors: list[float], patience: int) -> bool:
    return len(errors) > patience and errors[-1] > (1 - TUNING.least_gain) * errors[-1 - patience]


def polish(system: MomentSystem, orbits: Orbits) -> Orbits | None:
    """The nearby solution to rounding level, if there is one that is far enough inside."""
    orbits, error, _ = correct(system, orbits, TUNING.polish_tolerance, TUNING.iterations, True)
    inside = system.domain.distance(orbits.nodes).min() > 2 * MARGIN
    exact = error < 2 * TUNING.polish_tolerance
    if not exact and not system.domain.levels:  # in a narrow passage, floats may be too coarse
        exact = error < 10 * system.rounding_level(orbits.nodes, orbits.weights)
    return orbits if inside and exact else None


def sharpen(system: MomentSystem, orbits: Orbits) -> Orbits:
    """Two more steps, which take a polished rule to its last digits."""
    return correct(system, orbits, RESIDUAL / 1000, 2, precise=True).orbits
