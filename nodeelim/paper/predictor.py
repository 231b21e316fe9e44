"""Section 3: which node to eliminate, and from where to start the corrector."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import qr

from nodeelim.arrays import Array
from nodeelim.paper.penalty import best_step, penalty_gradient, unpack
from nodeelim.system import MomentSystem


def predictor_steps(jacobian: Array, z: Array, g: Array) -> Iterator[tuple[Array, Array]]:
    """For each node k, (dz_f, dz_g): in null(J), and taking w_k to zero for every t."""
    count = z.shape[1]
    q_hat = qr(jacobian.T, check_finite=False)[0][:, len(jacobian) :].T
    m = q_hat[:, :count]
    squares = np.maximum((m * m).sum(axis=0), 1e-300)
    per_node = (q_hat * g.ravel()).reshape(len(q_hat), -1, count).sum(axis=1)
    g_hat = per_node.sum(axis=1, keepdims=True) - per_node  # column k leaves out node k
    dy_f = -m * z[0] / squares
    dy_g = -(g_hat - m * (m * g_hat).sum(axis=0) / squares)
    for dz_f, dz_g in zip(dy_f.T @ q_hat, dy_g.T @ q_hat, strict=True):
        yield dz_f.reshape(z.shape), dz_g.reshape(z.shape)


def linearized(system: MomentSystem, z: Array, penalty: bool) -> list[Array]:
    """The paper's criterion: the feasible predictors without their node, nearest first."""
    g = penalty_gradient(system.domain, z) * penalty
    system.tally.factorizations += 1
    found = []
    for k, (dz_f, dz_g) in enumerate(predictor_steps(system.jacobian(*unpack(z)), z, g)):
        rest, rest_f, rest_g = (np.delete(part, k, axis=1) for part in (z, dz_f, dz_g))
        step, feasible = best_step(system.domain, rest, rest_f, rest_g)
        if feasible:
            found.append((np.hypot(np.linalg.norm(step), z[0, k]), rest + step))
    return [predictor for _, predictor in sorted(found, key=lambda pair: pair[0])]


def column_norm(system: MomentSystem, z: Array, penalty: bool) -> list[Array]:
    """Xiao and Gimbutas's criterion as the paper states it: the least w_k |Phi(x_k)| first."""
    nodes, weights = unpack(z)
    significance = weights * np.linalg.norm(system.basis.values(nodes), axis=0)
    return [np.delete(z, k, axis=1) for k in np.argsort(significance, kind="stable")]


CRITERIA = {"linearized": linearized, "column-norm": column_norm}
