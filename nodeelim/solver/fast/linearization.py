"""The moment system linearized at one point, in coordinates that make it well conditioned."""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import jitable
from nodeelim.solver.fast import dense, geometry
from nodeelim.solver.fast.problem import Problem, faces_at, jacobian_at, prepare_at, residual_at
from nodeelim.solver.fast.tuning import Steps


class Model(NamedTuple):
    """The equations linearized at one rule. See geometry.py for `units`, `frames`, `gradient`."""

    nodes: Array
    weights: Array
    slack: Array
    normals: Array
    units: Array
    frames: Array
    gradient: Array
    ranges: tuple[float, float]  # of the barrier: for slacks, and for weights
    jacobian: Array
    gram: Array


@jitable
def linearize(
    problem: Problem,
    tuning: Steps,
    nodes: Array,
    weights: Array,
    projectors: Array,
    sizes: Array,
    strength: float,
) -> Model:
    """Form J and J J^T at a rule, in the metric for a barrier of the given `strength`."""
    spacing = 1 / (problem.degree + nodes.shape[1]) ** 2
    mean_weight = 1 / sizes.sum()
    ranges = tuning.face_range * spacing, tuning.weight_range * mean_weight
    stiffness = (max(problem.degree, 1) / tuning.reach / 2) ** 2 * mean_weight
    scales = stiffness, tuning.face_floor * spacing
    slack, normals = faces_at(problem, nodes)
    bulk, prepared = prepare_at(problem, nodes)
    units, frames, directions, gradient = geometry.local_frames(
        slack,
        normals,
        weights,
        sizes,
        projectors,
        bulk,
        problem.walls.curvature,
        scales + ranges,
        strength,
    )
    jacobian = jacobian_at(problem, prepared, units, directions)
    return Model(
        nodes,
        weights,
        slack,
        normals,
        units,
        frames,
        gradient,
        ranges,
        jacobian,
        dense.gram(jacobian),
    )


@jitable
def factorize(model: Model, damping: float) -> tuple[Array, float]:
    """The Cholesky factor of J J^T + mu I, and mu: `damping`, raised until the factor exists."""
    factor = np.empty_like(model.gram)
    while np.isfinite(damping):
        geometry.copy_damped(model.gram, damping, factor)
        if dense.cholesky(factor):
            break
        damping *= 10
    return factor, damping


@jitable
def take(problem: Problem, model: Model, keep: float, step: Array) -> tuple[Array, Array, Array]:
    """The nodes and weights after a step (N,), and their residual (M,)."""
    nodes, weights = geometry.advance(
        model.nodes,
        model.weights,
        model.units,
        model.frames,
        model.slack,
        model.normals,
        problem.walls.curvature,
        keep,
        step,
    )
    return nodes, weights, residual_at(problem, nodes, weights)
