"""The logarithmic penalty and the constraints of Section 2."""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.minmax import min_max

VANISHED = 1e-12  # a projection of g that is this much shorter than g is rounding error


def penalty_gradient(equations: Equations, z: Array) -> Array:
    """g, the gradient of the sum of log(1 / slack) and log(1 / w), in the shape of z."""
    penalty = equations.reading.penalty
    if callable(penalty):
        return _checked_gradient(penalty(equations, z), z)
    if not penalty:
        return np.zeros_like(z)
    slack, normals = equations.domain.faces(z[1:].T)
    return -np.vstack([1 / z[0], (normals / slack[:, :, None]).sum(axis=1).T])


def _checked_gradient(g: Array, z: Array) -> Array:
    if np.shape(g) != z.shape:
        raise InputError(f"a penalty's gradient must have the shape {z.shape}, not {np.shape(g)}")
    return g


def zero_if_negligible(dz_g: Array, g: Array) -> Array:
    """Return dz_g, or zero if it is so much shorter than g that it consists of rounding error."""
    return dz_g * (np.linalg.norm(dz_g) > VANISHED * np.linalg.norm(g))


def best_step(
    equations: Equations, z: Array, dz_f: Array, dz_g: Array, dropped: int | None = None
) -> Array | None:
    """The step dz_f + t dz_g with t from Algorithm 1, or None if it violates a constraint.

    The constraints of the node `dropped` are ignored.
    """
    length = np.linalg.norm(dz_g)
    bound = float(np.linalg.norm(dz_f) / length) if length else 0.0
    kept = np.arange(z.shape[1]) != dropped
    beta, alpha, gamma = _constraints(equations, z[:, kept], dz_f[:, kept], dz_g[:, kept])
    t = min_max(beta, alpha, gamma, np.inf if equations.reading.bound == "none" else bound)
    if equations.reading.bound == "hard":
        t = min(t, bound)
    return dz_f + t * dz_g if (beta + t * (alpha + t * gamma)).max() < 0 else None


def _constraints(
    equations: Equations, z: Array, dz_f: Array, dz_g: Array
) -> tuple[Array, Array, Array]:
    """The constraints on t, beta + alpha t + gamma t^2 < 0: one for each slack and each weight."""
    slack, normals = equations.domain.faces(z[1:].T)
    x_f = dz_f[1:].T
    x_g = dz_g[1:].T
    bend = equations.domain.curvature / 2
    beta = bend * (x_f * x_f).sum(1)[:, None] - slack - np.einsum("nld,nd->nl", normals, x_f)
    alpha = 2 * bend * (x_f * x_g).sum(1)[:, None] - np.einsum("nld,nd->nl", normals, x_g)
    gamma = np.broadcast_to(bend * (x_g * x_g).sum(1)[:, None], slack.shape)
    return (
        np.append(beta, -(z[0] + dz_f[0])),
        np.append(alpha, -dz_g[0]),
        np.append(gamma, np.zeros(z.shape[1])),
    )
