"""Koornwinder's orthonormal polynomials, and their analogues on cubes, the pyramid and the ball."""

from math import sqrt

import numpy as np
from numpy.typing import DTypeLike

from nodeelim.basis import kernels
from nodeelim.common.arrays import Array
from nodeelim.common.indices import multi_indices
from nodeelim.domains.base import Level


class JacobiBasis:
    """Products of homogeneous Jacobi polynomials, ordered by degree."""

    def __init__(self, levels: tuple[Level, ...], degree: int) -> None:
        dim = len(levels)
        indices = multi_indices(dim, degree)
        self.degrees = np.array([sum(index) for index in indices])
        self.moments = np.eye(1, len(indices))[0]
        self.column_cost = 30.0 * len(indices)
        self._links, self._factors = _recurrence(levels, indices)
        self._forms = np.zeros((3, dim, dim + 1))
        for k, level in enumerate(levels):
            self._forms[0, k] = level.x
            self._forms[1, k] = level.t
            self._forms[2, k, list(level.squares)] = 1

    @property
    def recurrence(self) -> tuple[Array, Array, Array]:
        """The arrays `links`, `factors` and `forms` of the recurrence in basis/kernels.py."""
        return self._links, self._factors, self._forms

    def values(self, nodes: Array) -> Array:
        out = np.empty((len(self.moments), len(nodes)))
        nodes = np.ascontiguousarray(nodes)
        kernels.fill_values(
            self._links, self._factors, self._forms, nodes, np.ones(len(nodes)), out
        )
        return out

    def sums(self, nodes: Array, weights: Array) -> Array:
        return kernels.weighted_sums(self._links, self._factors, self._forms, nodes, weights)

    def jacobian(self, nodes: Array, scale: Array, directions: Array, dtype: DTypeLike) -> Array:
        out = np.empty((len(self.moments), nodes.shape[1] + 1, len(nodes)), dtype)
        factors = self._factors.astype(dtype, copy=False)
        kernels.fill_jacobian(self._links, factors, self._forms, nodes, scale, directions, out)
        return out.reshape(len(out), -1)


def _exponents(level: Level, inner_degree: int) -> tuple[float, float]:
    """The Jacobi exponents (a, b) of a level whose inner levels have this degree in all."""
    if level.spherical:
        return (inner_degree + len(level.inner) / 2,) * 2
    return 2 * inner_degree + len(level.inner), 0


def _off_diagonal(n: int, a: float, b: float) -> float:
    """Entry (n - 1, n) of the Jacobi matrix of the orthonormal polynomials P^(a,b)."""
    s = 2 * n + a + b
    return 2 / s * sqrt(n * (n + a) * (n + b) * (n + a + b) / (s * s - 1)) if n else 0.0


def recurrence_coefficients(n: int, a: float, b: float) -> tuple[float, float, float]:
    """Row n - 1 of the Jacobi matrix of the orthonormal polynomials p = P^(a,b), for n >= 1:

    x p_(n-1) = below p_(n-2) + diagonal p_(n-1) + above p_n.
    """
    s = 2 * n - 2 + a + b
    diagonal = (b * b - a * a) / (s * (s + 2)) if a != b else 0.0
    return _off_diagonal(n - 1, a, b), diagonal, _off_diagonal(n, a, b)


def _recurrence(levels: tuple[Level, ...], indices: list[tuple[int, ...]]) -> tuple[Array, Array]:
    """The links and factors of kernels.py. Each step raises the outermost level of degree > 0."""
    place = {index: m for m, index in enumerate(indices)}
    links = np.zeros((len(indices), 3), dtype=np.uint32)
    factors = np.zeros((len(indices), 3))
    growth = np.ones(len(indices))  # how the outer levels' norms change with this step
    for m, index in enumerate(indices[1:], start=1):
        k = max(k for k, n in enumerate(index) if n)
        n = index[k]
        last, before = (place[(*index[:k], max(n - back, 0), *index[k + 1 :])] for back in (1, 2))
        for outer in levels[k + 1 :]:
            if k in outer.inner:
                a, _ = _exponents(outer, sum(index[i] for i in outer.inner) - 1)
                growth[m] *= sqrt((a + (1.5 if outer.spherical else 3)) / (a + 1))
        a, b = _exponents(levels[k], sum(index[i] for i in levels[k].inner))
        below, diagonal, above = recurrence_coefficients(n, a, b)
        lead = growth[m] / above
        links[m] = k, last, before
        factors[m] = lead, -lead * diagonal, lead * growth[last] * below
    return links, factors
