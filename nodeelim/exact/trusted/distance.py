"""Bound the distance from an enclosed rule to a file's numbers, in the file's coordinates."""

from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx

from nodeelim.common.arrays import Array
from nodeelim.exact.trusted import require

BITS = 500
#: Covers the rounding of fractions, volumes and sqrt(3), which are given to 120 digits or more.
CONVERSION_ERROR = 1e-110


def radius(balls: Array, matrix: Array, offset: Array, totals: Array, numbers: Array) -> float:
    """An upper bound on the largest difference from `numbers`, rounded up to two digits.

    A row (x, w) of `balls` is compared as (matrix @ x + offset, total * w), with its own entry of
    `totals`. All but the balls are exact numbers: integers, doubles, Fractions or Decimals.
    """
    shapes = numbers.shape, matrix.shape, totals.shape
    count = len(balls)
    width = len(offset)
    fitting = (count, width + 1), (width, balls.shape[1] - 1), (count,)
    require(count and shapes == fitting, "the numbers are not those of this rule")
    before = ctx.prec
    ctx.prec = BITS
    try:
        nodes = balls[:, :-1] @ _balls(matrix.T) + _balls(offset)
        gaps = np.column_stack([nodes, balls[:, -1] * _balls(totals)]) - _balls(numbers)
        require(all(gap.is_finite() for gap in gaps.flat), "a number is not finite")
        bound = (max(gap.abs_upper() for gap in gaps.flat) + arb(CONVERSION_ERROR)).abs_upper()
    finally:
        ctx.prec = before
    # One step makes up for the rounding to a double, and one for the way back from the decimal.
    above = np.nextafter(np.nextafter(float(bound), np.inf), np.inf)
    return float(Context(2, ROUND_CEILING).create_decimal_from_float(float(above)))


def _balls(numbers: Array) -> Array:
    def ball(number: Any) -> arb:
        require(isinstance(number, int | float | Fraction | Decimal), "a number is not exact")
        require(abs(number) < np.inf, "a number is not finite")
        top, bottom = number.as_integer_ratio()
        return arb(top) / bottom

    return np.frompyfunc(ball, 1, 1)(numbers.astype(object))
