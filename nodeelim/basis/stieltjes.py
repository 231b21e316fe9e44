"""Orthonormal polynomials of a positive discrete measure, by a block Stieltjes procedure.

Degree k + 1 is a least-squares combination of every product x_j * phi_k and of the two degrees
before it. Using all the products, not a minimal set, keeps the recurrence stable.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from math import ceil, comb

import numpy as np
from numpy.typing import DTypeLike

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.domains.triangulated import Triangulated

CHUNK = 8192  # points at a time, so that the products never exist for all points at once
# Lower limits on the singular values of a step: rounding errors grow by its inverse.
ROUND = 0.1  # for a shape without narrow arms
COARSE = 1e-2  # for a measure, which has another basis to fall back on
NARROW = 1e-7  # for a shape, whose rule can be refined afterwards
POINTS_PER_POLYNOMIAL = 6  # enough for a nearly orthonormal basis on a shape without narrow arms
MOST_POINTS = 50_000  # for the uniform measure in a mixture; beyond, a lower degree is used
TOO_NARROW = "the shape is too narrow in places for polynomials of this degree"


class DegenerateError(InputError):
    """Some polynomial nearly vanishes on all the nodes."""


class StieltjesBasis:
    """The polynomials that are orthonormal for a discrete measure whose weights sum to 1."""

    def __init__(self, measure: Points, degree: int, least: float) -> None:
        nodes, weights = measure
        dim = nodes.shape[1]
        self.centre = weights @ nodes
        variances, axes = np.linalg.eigh((nodes - self.centre).T * weights @ (nodes - self.centre))
        if variances[0] <= max(1e-14 * variances[-1], 1e-24):
            raise DegenerateError("the nodes lie in one hyperplane")
        self.whitening = axes / np.sqrt(variances)
        self.steps: list[Array] = []

        x = self._whiten(nodes)
        root = np.sqrt(weights)
        chunks = [slice(start, start + CHUNK) for start in range(0, len(root), CHUNK)]
        before = np.empty((0, len(root)))
        last = root[None, :]
        moments = [np.ones(1)]
        for k in range(1, degree + 1):
            terms = (_terms(x[:, part], before[:, part], last[:, part]) for part in chunks)
            next_degree = _by_gram if least >= ROUND else _by_qr
            step = next_degree(terms, len(before) + len(last), comb(k + dim - 1, k), least)
            new = [step @ _terms(x[:, part], before[:, part], last[:, part]) for part in chunks]
            before = last
            last = np.hstack(new)
            self.steps.append(step)
            moments.append((last * root).sum(axis=1))
        self.moments = np.concatenate(moments)
        self.column_cost = 4.0 * sum(step.size for step in self.steps)

    def _whiten(self, nodes: Array) -> Array:
        return np.ascontiguousarray(((nodes - self.centre) @ self.whitening).T)

    def values(self, nodes: Array) -> Array:
        x = self._whiten(nodes)
        blocks = [np.empty((0, len(nodes))), np.ones((1, len(nodes)))]
        for step in self.steps:
            blocks.append(step @ _terms(x, blocks[-2], blocks[-1]))
        return np.vstack(blocks)

    def sums(self, nodes: Array, weights: Array) -> Array:
        return self.values(nodes) @ weights

    def jacobian(self, nodes: Array, scale: Array, directions: Array, dtype: DTypeLike) -> Array:
        count, dim = nodes.shape
        x = np.tile(self._whiten(nodes), dim + 1)
        slopes = np.einsum("nce,cj->jen", directions, self.whitening)
        blocks = [np.empty((0, x.shape[1])), np.concatenate([scale, np.zeros(dim * count)])[None]]
        for step in self.steps:
            before, last = blocks[-2:]
            terms = _terms(x, before, last)
            product_rule = slopes[:, None] * last[None, :, None, :count]
            terms[len(before) + len(last) :, count:] += product_rule.reshape(-1, dim * count)
            blocks.append(step @ terms)
        return np.vstack(blocks).astype(dtype, copy=False)


def _terms(x: Array, before: Array, last: Array) -> Array:
    return np.vstack([before, last, *(coordinate * last for coordinate in x)])


def _by_gram(chunks: Iterator[Array], known: int, count: int, least: float) -> Array:
    """As `_by_qr`, and faster. It squares the singular values, so `least` must be large."""
    gram = np.sum([terms @ terms.T for terms in chunks], axis=0)
    overlaps = np.linalg.solve(gram[:known, :known], gram[:known, known:])
    squares, axes = np.linalg.eigh(gram[known:, known:] - gram[known:, :known] @ overlaps)
    if not squares[-count] > least**2:
        raise DegenerateError(TOO_NARROW)
    products = axes[:, -count:] / np.sqrt(squares[-count:])
    return np.vstack([-overlaps @ products, products]).T


def _by_qr(chunks: Iterator[Array], known: int, count: int, least: float) -> Array:
    """Coefficients (count, terms) of the new polynomials, from the terms at the points of each
    chunk. The first `known` terms are the earlier polynomials."""
    triangle = np.asarray(np.linalg.qr(next(chunks).T, mode="r"))
    for terms in chunks:
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, terms.T]), mode="r"))
    if len(triangle) >= known + count:
        _, singular, right = np.linalg.svd(triangle[known:, known:], full_matrices=False)
        if singular[count - 1] > least:
            products = right[:count].T / singular[:count]
            lower = np.linalg.solve(triangle[:known, :known], triangle[:known, known:] @ products)
            return np.vstack([-lower, products]).T
    raise DegenerateError(TOO_NARROW)


def rough_basis(domain: Domain, degree: int) -> StieltjesBasis:
    """A cheaper basis with exact moments, which is only nearly orthonormal on a shape.

    It is built from a rule of about the given degree, where `stieltjes_basis` needs twice that.
    """
    if not isinstance(domain, Triangulated):
        return stieltjes_basis(domain, degree)
    try:
        return StieltjesBasis(_rough_rule(domain, degree), degree, ROUND)
    except DegenerateError:
        return stieltjes_basis(domain, degree)


def _rough_rule(domain: Triangulated, degree: int) -> Points:
    """A rule of at least this degree, with enough points for a well-conditioned basis."""
    needed = POINTS_PER_POLYNOMIAL * domain.equations(degree) / domain.simplices_that_matter
    on_an_edge = ceil(needed ** (1 / domain.dim))
    return domain.product_rule(min(max(2 * on_an_edge - 1, degree), 2 * max(degree, 1)))


@lru_cache(maxsize=1)  # the check of a measure's rule asks for it again
def stieltjes_basis(domain: Domain, degree: int) -> StieltjesBasis:
    """The basis of a shape or a measure.

    On a measure with few nodes, some polynomials vanish. Then the basis is made orthonormal
    for an equal mixture of the measure and the uniform one; the moments stay the measure's.
    """
    nodes, weights = domain.product_rule(2 * max(degree, 1))
    if not isinstance(domain, Measure):
        return StieltjesBasis((nodes, weights), degree, NARROW)
    if domain.dim > 1 or domain.distinct_nodes > degree:
        with suppress(DegenerateError):
            return StieltjesBasis((nodes, weights), degree, COARSE)
    support = domain.support
    if isinstance(support, Triangulated) and support.product_size(2 * degree) > MOST_POINTS:
        more_nodes, more_weights = _rough_rule(support, degree)
    else:
        more_nodes, more_weights = support.product_rule(2 * max(degree, 1))
    mixture = np.vstack([nodes, more_nodes]), np.concatenate([weights, more_weights]) / 2
    basis = StieltjesBasis(mixture, degree, NARROW)
    parts = [slice(start, start + CHUNK) for start in range(0, len(weights), CHUNK)]
    basis.moments = np.sum([basis.sums(nodes[part], weights[part]) for part in parts], axis=0)
    return basis
