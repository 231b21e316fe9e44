"""Orthogonal polynomials from the classical Jacobi recurrence, in any arithmetic.

The solver uses a different, normalized recurrence in compiled code, so an error in either
implementation is detected by the other.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, count
from math import exp, lgamma, log

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains.base import Level


class _Factors:
    """The values of t^n P_n^(a,b)(x/t) on one level, formed when first asked for."""

    def __init__(self, level: Level, nodes: Array) -> None:
        self.level = level
        self.x, self.t = (
            nodes @ np.array(f[:-1]).astype(nodes.dtype) + f[-1] for f in (level.x, level.t)
        )
        self.square = self.t * self.t - sum(nodes[:, j] * nodes[:, j] for j in level.squares)
        self.tables: dict[int, list[Array]] = {}

    def get(self, n: int, inner: int) -> tuple[Array, float]:
        """The values, and the factor's share of the squared norm."""
        base = len(self.level.inner)
        a, b = (inner + base / 2,) * 2 if self.level.spherical else (2.0 * inner + base, 0.0)
        if inner not in self.tables:
            first = (self.x * (a + b + 2) + self.t * (a - b)) / 2
            self.tables[inner] = [self.x * 0 + 1, first]
        table = self.tables[inner]
        for k in range(len(table), n + 1):
            s = 2 * k + a + b  # these coefficients are small multiples of 1/4, hence exact
            linear = self.x * ((s - 1) * s * (s - 2)) + self.t * ((s - 1) * (a * a - b * b))
            falling = self.square * (2 * (k + a - 1) * (k + b - 1) * s)
            table.append(
                (linear * table[-1] - falling * table[-2]) / (2 * k * (k + a + b) * (s - 2))
            )
        return table[n], squared_norm(base, self.level.spherical, inner, n)


@cache
def squared_norm(inner_levels: int, spherical: bool, inner_degree: int, n: int) -> float:
    """One level's share of a polynomial's squared norm."""
    if spherical:
        logarithm = _log_gegenbauer_norm(n, inner_degree + inner_levels / 2)
        return exp(logarithm - _log_gegenbauer_norm(0, inner_levels / 2))
    return (inner_levels + 1) / (2 * (n + inner_degree) + inner_levels + 1)


def _log_gegenbauer_norm(n: int, a: float) -> float:
    gammas = 2 * lgamma(n + a + 1) - lgamma(n + 1) - lgamma(n + 2 * a + 1)
    return (2 * a + 1) * log(2) - log(2 * n + 2 * a + 1) + gammas


def values_by_degree(levels: tuple[Level, ...], nodes: Array) -> Iterator[Iterator[Array]]:
    """For degree 0, 1, 2, ...: the values (n,) of each orthonormal polynomial of that degree."""
    factors = [_Factors(level, nodes) for level in levels]

    def of_degree(degree: int) -> Iterator[Array]:
        for raised in combinations_with_replacement(range(len(levels)), degree):
            product = None
            norm = 1.0
            for k, level in enumerate(levels):
                values, share = factors[k].get(raised.count(k), sum(map(raised.count, level.inner)))
                norm *= share
                if k in raised:
                    product = values if product is None else product * values
            yield values if product is None else product * norm**-0.5

    return map(of_degree, count())
