"""Orthonormal polynomials of a triangulated shape or of a measure on a line, from the moments.

Monomials are orthogonalized in high precision, which absorbs their ill-conditioning.
"""

from collections.abc import Iterator
from math import comb, factorial, prod

import numpy as np
from flint import arb, arb_mat

from nodeelim.common.arrays import Array
from nodeelim.common.indices import multi_indices
from nodeelim.domains.measure import Measure
from nodeelim.domains.triangulated import Triangulated
from nodeelim.exact.numbers import to_arb

Index = tuple[int, ...]


def _measure_moments(domain: Measure, degree: int) -> dict[Index, arb]:
    """Means of the powers, under a measure on a line."""
    nodes, terms = map(to_arb, domain.product_rule(degree))
    moments: dict[Index, arb] = {}
    for k in range(degree + 1):
        moments[k,] = terms.sum()
        terms = terms * nodes[:, 0]
    return moments


def _moments(domain: Triangulated | Measure, degree: int) -> dict[Index, arb]:
    """Means of the monomials: on a simplex, coefficients of the product of 1 / (1 - v . t)."""
    if isinstance(domain, Measure):
        return _measure_moments(domain, degree)
    dim = domain.dim
    indices = multi_indices(domain.dim, degree)
    corners = to_arb(domain.vertices)[domain.cells]
    shares = to_arb(domain.shares)
    series = {index: shares * int(not any(index)) for index in indices}
    for vertex in range(dim + 1):
        for index in indices:
            for j in np.flatnonzero(index):
                lower = (*index[:j], index[j] - 1, *index[j + 1 :])
                series[index] = series[index] + corners[:, vertex, j] * series[lower]
    return {
        index: terms.sum()
        * (factorial(dim) * prod(map(factorial, index)))
        / factorial(sum(index) + dim)
        for index, terms in series.items()
    }


def _product(left: Array, right: Array) -> Array:
    return np.array((arb_mat(left.tolist()) * arb_mat(right.tolist())).mid().tolist())


def _inverse_cholesky(matrix: Array) -> Array:
    """The lower triangular T with T matrix T^T = I, by recursive block elimination."""
    half = len(matrix) // 2
    if not half:
        return np.array([[matrix[0, 0].rsqrt().mid()]])
    first = _inverse_cholesky(matrix[:half, :half])
    coupling = _product(matrix[half:, :half], first.T)
    second = _inverse_cholesky(matrix[half:, half:] - _product(coupling, coupling.T))
    corner = -_product(second, _product(coupling, first))
    return np.block([[first, corner.T * 0], [corner, second]])


class GramBasis:
    """The polynomials up to `degree`, as rows of monomial coefficients."""

    def __init__(self, domain: Triangulated | Measure, degree: int) -> None:
        self.dim = domain.dim
        self.degree = degree
        self._indices = multi_indices(domain.dim, degree)
        moments = _moments(domain, 2 * degree)
        gram = [
            [moments[tuple(map(int.__add__, a, b))] for b in self._indices] for a in self._indices
        ]
        self._coefficients = _inverse_cholesky(np.array(gram))

    def _monomials(self, nodes: Array) -> Array:
        powers = [nodes * 0 + 1]
        for _ in range(self.degree):
            powers.append(powers[-1] * nodes)
        return np.array([prod(powers[n][:, j] for j, n in enumerate(i)) for i in self._indices])

    def values_by_degree(self, nodes: Array) -> Iterator[Array]:
        """For degree 0, 1, ..., up to the basis's: the values (polynomials, n)."""
        values = _product(self._coefficients, self._monomials(nodes))
        for k in range(self.degree + 1):
            yield values[comb(k + self.dim - 1, self.dim) : comb(k + self.dim, self.dim)]
