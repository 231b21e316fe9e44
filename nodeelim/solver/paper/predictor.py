"""The predictor of the paper's Section 3: which node to remove, and where the corrector starts."""

import heapq
from collections.abc import Iterator

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.factoring import factor_rule
from nodeelim.solver.paper.linear_algebra import Projections
from nodeelim.solver.paper.penalty import best_step, penalty_gradient, zero_if_negligible


def predictor_steps(
    factors: Projections, z: Array, g: Array, nodes: Array
) -> Iterator[tuple[Array, Array]]:
    """For each k in `nodes`, (dz_f, dz_g): in null(J), and taking w_k to zero for every t.

    m is the paper's m_k and h its g-hat, each multiplied by the transpose of Q-hat.
    """
    vectors = np.zeros((len(nodes), 2, *z.shape))
    for (unit, without_k), k in zip(vectors, nodes, strict=True):
        unit[0, k] = 1
        without_k[:] = g
        without_k[:, k] = 0
    projected = factors.onto_null_space(vectors.reshape(-1, z.size)).reshape(vectors.shape)
    for (m, h), k in zip(projected, nodes, strict=True):
        square = max(factors.null_product(m, m, k), 1e-100)
        dz_f = -m * z[0, k] / square
        dz_g = m * factors.null_product(m, h, k) / square - h
        yield dz_f, zero_if_negligible(dz_g, g)


def _feasible_predictors(
    equations: Equations, factors: Projections, z: Array, g: Array, nodes: Array
) -> Iterator[tuple[float, int, Array]]:
    """For each k in `nodes` whose predictor is feasible: |dz_k|, k, and z + dz_k without node k."""
    for k, (dz_f, dz_g) in zip(nodes, predictor_steps(factors, z, g, nodes), strict=True):
        dz = best_step(equations, z, dz_f, dz_g, dropped=k)
        if dz is None:
            continue
        if equations.reading.whole_norm:
            length = np.linalg.norm(dz)
        else:
            length = np.hypot(np.linalg.norm(np.delete(dz, k, axis=1)), z[0, k])
        yield float(length), k, np.delete(z + dz, k, axis=1)


def ranked_predictors(equations: Equations, z: Array) -> Iterator[tuple[float, Array]]:
    """For each feasible predictor, shortest first: |dz_k|, and z + dz_k without the node k.

    |dz_k| is at least w_k / |m_k|, so a predictor is formed only when it could be the next.
    """
    factors = factor_rule(equations, z)
    g = penalty_gradient(equations, z)
    whole = equations.reading.whole_norm
    bounds = z[0] / factors.null_length_bounds(z.shape[1]) if whole else z[0]
    waiting = np.argsort(bounds, kind="stable")
    formed: list[tuple[float, int, Array]] = []
    while len(waiting):
        if whole and factors.tighten_bounds(waiting):
            bounds = z[0] / factors.null_length_bounds(z.shape[1])
            waiting = waiting[np.argsort(bounds[waiting], kind="stable")]
        else:
            block, waiting = np.split(waiting, [factors.batch])
            for entry in _feasible_predictors(equations, factors, z, g, block):
                heapq.heappush(formed, entry)
        while formed and (not len(waiting) or formed[0][0] <= bounds[waiting[0]]):
            shortest, _, predictor = heapq.heappop(formed)
            yield shortest, predictor


def linearized(equations: Equations, z: Array) -> Iterator[Array]:
    """The paper's criterion: the feasible predictors without their node, nearest first."""
    return (predictor for _, predictor in ranked_predictors(equations, z))


def column_norm(equations: Equations, z: Array) -> Iterator[Array]:
    """Xiao and Gimbutas's criterion as the paper states it: the least w_k |Phi(x_k)| first."""
    significance = z[0] * np.linalg.norm(equations.system.basis.values(z[1:].T), axis=0)
    return (np.delete(z, k, axis=1) for k in np.argsort(significance, kind="stable"))


CRITERIA = {"linearized": linearized, "column-norm": column_norm}
