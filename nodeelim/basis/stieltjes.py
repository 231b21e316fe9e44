"""Orthonormal polynomials of any positive discrete measure, one degree at a time.

Degree k + 1 is a least-squares combination of every product x_j * phi_k and of the two degrees
before it. Using all the products, not a minimal set, keeps the recurrence stable.
"""

from math import comb

import numpy as np
from numpy.typing import DTypeLike

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure

CHUNK = 8192  # points at a time, so that the products never exist for all points at once
# The least singular value of a step: rounding errors grow by its inverse.
COARSE = 1e-2  # for a measure, which has another basis to fall back on
NARROW = 1e-7  # for a shape, whose rule can be refined afterwards


class DegenerateError(InputError):
    """Some polynomial nearly vanishes on all the nodes."""


class StieltjesBasis:
    """The basis for a rule, with weights that sum to 1, exact to twice the degree."""

    def __init__(self, measure: Points, degree: int, least: float) -> None:
        nodes, weights = measure
        dim = nodes.shape[1]
        self._centre = weights @ nodes
        variances, axes = np.linalg.eigh(
            (nodes - self._centre).T * weights @ (nodes - self._centre)
        )
        if variances[0] <= max(1e-14 * variances[-1], 1e-24):
            raise DegenerateError("the nodes lie in one hyperplane")
        self._whitening = axes / np.sqrt(variances)
        self._steps: list[Array] = []

        x, root = self._whiten(nodes), np.sqrt(weights)
        chunks = [slice(start, start + CHUNK) for start in range(0, len(root), CHUNK)]
        before, last = np.empty((0, len(root))), root[None, :]
        moments = [np.ones(1)]
        for k in range(1, degree + 1):
            triangle = np.empty((0, len(before) + (dim + 1) * len(last)))
            for part in chunks:
                terms = _terms(x[:, part], before[:, part], last[:, part])
                triangle = np.asarray(np.linalg.qr(np.vstack([triangle, terms.T]), mode="r"))
            step = _next_degree(triangle, len(before) + len(last), comb(k + dim - 1, k), least)
            new = [step @ _terms(x[:, part], before[:, part], last[:, part]) for part in chunks]
            before, last = last, np.hstack(new)
            self._steps.append(step)
            moments.append((last * root).sum(axis=1))
        self.moments = np.concatenate(moments)
        self.column_cost = 4.0 * sum(step.size for step in self._steps)

    def _whiten(self, nodes: Array) -> Array:
        return np.ascontiguousarray(((nodes - self._centre) @ self._whitening).T)

    def values(self, nodes: Array) -> Array:
        x = self._whiten(nodes)
        blocks = [np.empty((0, len(nodes))), np.ones((1, len(nodes)))]
        for step in self._steps:
            blocks.append(step @ _terms(x, blocks[-2], blocks[-1]))
        return np.vstack(blocks)

    def sums(self, nodes: Array, weights: Array) -> Array:
        return self.values(nodes) @ weights

    def jacobian(self, nodes: Array, scale: Array, directions: Array, dtype: DTypeLike) -> Array:
        count, dim = nodes.shape
        x = np.tile(self._whiten(nodes), dim + 1)
        slopes = np.einsum("nce,cj->jen", directions, self._whitening)
        blocks = [np.empty((0, x.shape[1])), np.concatenate([scale, np.zeros(dim * count)])[None]]
        for step in self._steps:
            before, last = blocks[-2:]
            terms = _terms(x, before, last)
            product_rule = slopes[:, None] * last[None, :, None, :count]
            terms[len(before) + len(last) :, count:] += product_rule.reshape(-1, dim * count)
            blocks.append(step @ terms)
        return np.vstack(blocks).astype(dtype, copy=False)


def _terms(x: Array, before: Array, last: Array) -> Array:
    return np.vstack([before, last, *(coordinate * last for coordinate in x)])


def _next_degree(triangle: Array, known: int, count: int, least: float) -> Array:
    """Coefficients (count, terms) of the new polynomials, from the R factor of the terms."""
    if len(triangle) >= known + count:
        _, singular, right = np.linalg.svd(triangle[known:, known:], full_matrices=False)
        if singular[count - 1] > least:
            products = right[:count].T / singular[:count]
            lower = np.linalg.solve(triangle[:known, :known], triangle[:known, known:] @ products)
            return np.vstack([-lower, products]).T
    raise DegenerateError("the shape is too narrow in places for polynomials of this degree")


def stieltjes_basis(domain: Domain, degree: int) -> StieltjesBasis:
    """The basis of a shape or a measure.

    A measure with few nodes cannot tell all polynomials apart. Then they are made orthonormal
    for an even mixture of the measure and the uniform one; the moments stay the measure's.
    """
    nodes, weights = domain.product_rule(2 * max(degree, 1))
    if not isinstance(domain, Measure):
        return StieltjesBasis((nodes, weights), degree, NARROW)
    try:
        return StieltjesBasis((nodes, weights), degree, COARSE)
    except DegenerateError:
        more_nodes, more_weights = domain.support.product_rule(2 * max(degree, 1))
    mixture = np.vstack([nodes, more_nodes]), np.concatenate([weights, more_weights]) / 2
    basis = StieltjesBasis(mixture, degree, NARROW)
    parts = [slice(start, start + CHUNK) for start in range(0, len(weights), CHUNK)]
    basis.moments = np.sum([basis.sums(nodes[part], weights[part]) for part in parts], axis=0)
    return basis
