"""Conversions between floats, decimals and flint's numbers, on whole arrays."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq

from nodeelim.common.arrays import Array


@contextmanager
def precision(digits: int) -> Iterator[None]:
    """Set flint's working precision to this many digits, plus guard digits."""
    before = ctx.prec
    ctx.dps = digits + 25
    try:
        yield
    finally:
        ctx.prec = before


def _arb(value: Any) -> arb:
    if isinstance(value, arb):
        return value
    return arb(value if isinstance(value, fmpq) else fmpq(*value.as_integer_ratio())).mid()


def _fraction(value: Any) -> Fraction:
    if isinstance(value, fmpq):
        return Fraction(int(value.p), int(value.q))
    if not isinstance(value, arb):
        return Fraction(value)
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def to_arb(values: Any) -> Any:
    """Floats, Fractions or Decimals as Arb's numbers, rounded to the working precision."""
    return np.frompyfunc(_arb, 1, 1)(np.asarray(values, dtype=object))


def to_fractions(values: Any) -> Any:
    """Floats, Decimals or the midpoints of Arb's balls as exact Fractions."""
    return np.frompyfunc(_fraction, 1, 1)(values)


def to_decimals(values: Array, digits: int) -> Array:
    """The values as Decimals, correctly rounded to `digits` significant digits, with trailing zeros
    kept."""
    context = Context(prec=digits)

    def rounded(value: Fraction) -> Decimal:
        number = context.divide(value.numerator, value.denominator)
        return Decimal(f"{number:.{digits - 1}e}") if number else Decimal(0)

    return np.frompyfunc(rounded, 1, 1)(to_fractions(values))
