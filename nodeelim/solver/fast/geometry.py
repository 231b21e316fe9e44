"""Compiled loops over the nodes: the metric of a step, the barrier, and the step's truncation.

A step y has d + 1 entries per node, laid out as the Jacobian's columns. It changes weight k by
units[k] * y[k], and node k by frames[k] @ (y[n + k], y[2n + k], ...).
"""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import kernel


@kernel
def dot(first: Array, second: Array) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@kernel
def combined(a: float, first: Array, b: float, second: Array) -> Array:
    """The vector a * first + b * second. Sharing this one loop halves the time of compilation."""
    out = np.empty(len(first))
    for k in range(len(first)):
        out[k] = a * first[k] + b * second[k]
    return out


@kernel
def copy_damped(gram: Array, damping: float, out: Array) -> None:
    for i in range(len(gram)):
        source = gram[i, i:]
        target = out[i, i:]
        for j in range(len(source)):
            target[j] = source[j]
        target[0] += damping


@kernel
def barrier(slack: Array, weights: Array, sizes: Array, ranges: tuple[float, float]) -> float:
    """The barrier: the sum of log(1 + range / s) over all slacks and weights s."""
    total = 0.0
    face_range, weight_range = ranges
    for k in range(len(weights)):
        product = 1 + weight_range * sizes[k] / weights[k]
        for face in range(slack.shape[1]):
            if not slack[k, face] > 0:
                return np.inf
            product *= 1 + face_range / slack[k, face]
            if product > 1e100:
                total = total + sizes[k] * np.log(product)
                product = 1.0
        total += sizes[k] * np.log(product)
    return total


@kernel
def _inverse_root(matrix: Array, out: Array) -> None:
    """out = inverse of the transposed Cholesky factor, so that out^T matrix out = I."""
    dim = len(matrix)
    for j in range(dim):
        for i in range(j, dim):
            for c in range(j):
                matrix[i, j] -= matrix[i, c] * matrix[j, c]
        root = np.sqrt(matrix[j, j])
        for i in range(j, dim):
            matrix[i, j] /= root
    for j in range(dim):
        for i in range(dim - 1, -1, -1):
            value = 1.0 if i == j else 0.0
            for c in range(i + 1, dim):
                value -= matrix[c, i] * out[c, j]
            out[i, j] = value / matrix[i, i]


@kernel
def local_frames(
    slack: Array,
    normals: Array,
    weights: Array,
    sizes: Array,
    projectors: Array,
    bulk: Array,
    curvature: float,
    scales: tuple[float, float, float, float],
    strength: float,
) -> tuple[Array, Array, Array, Array]:
    """Coordinates in which the metric of a step is Euclidean.

    The metric is dw^2 / w + sum(ds^2 / s) / n up to constants, plus `strength` times the barrier's
    Hessian. `bulk` is its part that does not depend on the faces: (n, d, d), or (1, d, d) for all.
    Returns units (n,), frames (n, d, d), frames * weight / unit, and the barrier's gradient (N,).
    """
    stiffness, face_floor, face_range, weight_range = scales
    count, faces, dim = normals.shape
    crowding = min(1.0, 2 * dim / faces)  # many faces must not make a shape stiffer than a cube
    units = np.empty(count)
    frames = np.zeros((count, dim, dim))
    directions = np.empty((count, dim, dim))
    gradient = np.zeros((dim + 1) * count)
    metric = np.empty((dim, dim))
    root = np.empty((dim, dim))
    pull = np.empty(dim)
    for k in range(count):
        w = weights[k]
        far = weights[k] + weight_range * sizes[k]
        push = strength * sizes[k]
        units[k] = 1 / np.sqrt(0.25 / w + push * (1 / w**2 - 1 / far**2))
        gradient[k] = sizes[k] * (1 / far - 1 / w) * units[k]

        mass = stiffness * sizes[k]
        for i in range(dim):
            pull[i] = 0
            for j in range(dim):
                metric[i, j] = mass * bulk[min(k, len(bulk) - 1), i, j]
        for face in range(faces):
            s = slack[k, face]
            far = slack[k, face] + face_range
            resistance = mass * crowding / (s + face_floor) + push * (1 / s**2 - 1 / far**2)
            for i in range(dim):
                pull[i] += sizes[k] * (1 / far - 1 / s) * normals[k, face, i]
                metric[i, i] += push * curvature * (1 / s - 1 / far)
                for j in range(i + 1):
                    metric[i, j] += resistance * normals[k, face, i] * normals[k, face, j]
        _inverse_root(metric, root)
        for i in range(dim):
            for e in range(dim):
                for j in range(e + 1):
                    frames[k, i, e] += projectors[k, i, j] * root[j, e]
                directions[k, i, e] = frames[k, i, e] * w / units[k]
                gradient[(e + 1) * count + k] += pull[i] * frames[k, i, e]
    return units, frames, directions, gradient


@kernel
def advance(
    nodes: Array,
    weights: Array,
    units: Array,
    frames: Array,
    slack: Array,
    normals: Array,
    curvature: float,
    keep: float,
    step: Array,
) -> tuple[Array, Array]:
    """Take `step`, truncated so that each slack and weight keeps at least the fraction `keep`."""
    count, faces, dim = normals.shape
    new_nodes = np.empty_like(nodes)
    new_weights = np.empty(count)
    move = np.empty(dim)
    for k in range(count):
        new_weights[k] = max(weights[k] + units[k] * step[k], keep * weights[k])
        bend = 0.0
        for i in range(dim):
            move[i] = 0
            for e in range(dim):
                move[i] += frames[k, i, e] * step[(e + 1) * count + k]
            bend += curvature / 2 * move[i] ** 2
        share = 1.0
        for face in range(faces):
            loss = bend
            for i in range(dim):
                loss -= normals[k, face, i] * move[i]
            if share * loss > (1 - keep) * slack[k, face]:
                share = (1 - keep) * slack[k, face] / loss
        for i in range(dim):
            new_nodes[k, i] = nodes[k, i] + share * move[i]
    return new_nodes, new_weights
