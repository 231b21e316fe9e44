"""The logarithmic penalty and the constraints of Section 2.

z has the shape (d + 1, n): the weights, then each coordinate. Flattened, it is the paper's z in
the order of the Jacobian's columns.
"""

import numpy as np

from nodeelim.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.paper.minmax import min_max


def pack(nodes: Array, weights: Array) -> Array:
    """z, of shape (d + 1, n)."""
    return np.vstack([weights, nodes.T])


def unpack(z: Array) -> tuple[Array, Array]:
    """Nodes (n, d) and weights (n,)."""
    return z[1:].T.copy(), z[0].copy()


def penalty_gradient(domain: Domain, z: Array) -> Array:
    """g, the gradient of the sum of log(1 / slack) and log(1 / w), in the shape of z."""
    slack, normals = domain.faces(z[1:].T)
    return -pack((normals / slack[:, :, None]).sum(axis=1), 1 / z[0])


def best_step(domain: Domain, z: Array, dz_f: Array, dz_g: Array) -> tuple[Array, bool]:
    """dz_f + t dz_g with t from Algorithm 1, and whether z stays strictly feasible.

    t is capped so that the penalty step is no longer than dz_f; otherwise it would not shrink
    as the iteration converges.
    """
    slack, normals = domain.faces(z[1:].T)
    x_f, x_g, bend = dz_f[1:].T, dz_g[1:].T, domain.curvature / 2
    beta = bend * (x_f * x_f).sum(1)[:, None] - slack - np.einsum("nld,nd->nl", normals, x_f)
    alpha = 2 * bend * (x_f * x_g).sum(1)[:, None] - np.einsum("nld,nd->nl", normals, x_g)
    gamma = np.broadcast_to(bend * (x_g * x_g).sum(1)[:, None], slack.shape)
    beta, alpha = np.append(beta, -(z[0] + dz_f[0])), np.append(alpha, -dz_g[0])
    gamma = np.append(gamma, np.zeros(z.shape[1]))

    length = np.linalg.norm(dz_g)
    cap = float(np.linalg.norm(dz_f) / length) if length > 1e-6 else 0.0
    t = min_max(beta, alpha, gamma, cap)
    return dz_f + t * dz_g, bool((beta + t * (alpha + t * gamma)).max() < 0)
