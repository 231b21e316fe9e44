"""Gauss rules on [0, 1], computed in extended precision and without scipy.

The weights of `numpy.polynomial.legendre.leggauss` lose digits as the rule grows, and importing
scipy would take longer than all the rest of `nodeelim get`.
"""

from decimal import Decimal, localcontext
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.rules.cells import LOSSLESS

#: Each Newton step doubles the 14 or more digits of the eigenvalues.
LONG_DOUBLE_STEPS = 2
DECIMAL_STEPS = 4


def make_gauss_rule(count: int, power: int = 0, precise: bool = False) -> Points:
    """The Gauss-Jacobi rule with `count` nodes for the weight function x^power.

    The numbers are long doubles or, if `precise`, Decimals with more than 100 correct digits.
    """
    with localcontext(LOSSLESS):
        convert: Any = np.frompyfunc(Decimal, 1, 1) if precise else np.longdouble
        diagonal, subdiagonal = _make_jacobi_matrix(convert(np.arange(count, dtype=float)), power)
        lower = np.diag(diagonal.astype(float)) + np.diag(subdiagonal[1:].astype(float), -1)
        nodes = convert(np.linalg.eigvalsh(lower))
        for _ in range(DECIMAL_STEPS if precise else LONG_DOUBLE_STEPS):
            step, squares = _run_recurrence(diagonal, subdiagonal, nodes)
            nodes = nodes - step
        return nodes[:, None], 1 / ((power + 1) * squares)


def _make_jacobi_matrix(indices: Array, power: int) -> tuple[Array, Array]:
    """The coefficients a_k and b_k of x p_k = b_(k+1) p_(k+1) + a_k p_k + b_k p_(k-1)."""
    s = 2 * indices + power
    diagonal = (1 + power**2 / (s * (s + 2))) / 2 if power else (0 * s + 1) / 2
    subdiagonal = 0 * s
    k = indices[1:]
    subdiagonal[1:] = k * (k + power) / (s[1:] * np.sqrt(s[1:] ** 2 - 1))
    return diagonal, subdiagonal


def _run_recurrence(diagonal: Array, subdiagonal: Array, x: Array) -> tuple[Array, Array]:
    """The Newton step p_n / p_n' and the sum of p_k^2 for k < n, where p_0 = 1."""
    previous = previous_slope = slope = squares = 0 * x
    value = 0 * x + 1
    scales = [*subdiagonal[1:], 1]  # the scale of p_n cancels in the Newton step
    for a, b, scale in zip(diagonal, subdiagonal, scales, strict=True):
        squares = squares + value * value
        next_value = ((x - a) * value - b * previous) / scale
        next_slope = (value + (x - a) * slope - b * previous_slope) / scale
        previous, value = value, next_value
        previous_slope, slope = slope, next_slope
    return value / slope, squares
