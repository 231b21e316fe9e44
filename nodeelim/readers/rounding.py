"""Estimate the printed precision of a table, and the moment errors that its rounding can cause."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, log10

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_DIGITS
from nodeelim.exact.moments import DOUBLE_DIGITS, DegreeErrors

SHORT = 6  # beside fractions, decimals with at most this many digits count as exact
SIMPLE = 1000  # the largest denominator of a number that counts as exact
ROUND = 100  # a table whose denominators are at most this, as for 0.5 or 0.125, is probably exact
COARSEST = 1e-4  # the largest rounding error that is assumed for such a table
SAFETY = 8  # rounding errors add up coherently within an orbit, and through a change of cell
DOUBLE_NOISE = 2e-14  # at degree 0, of a rule computed in double precision; it grows as degree^2
LARGEST_TOLERANCE = 0.05  # an error above this is never attributed to rounding


@dataclass(frozen=True)
class Rounding:
    """The largest rounding error of a coordinate, and of each weight relative to their sum."""

    digits: int  # of the longest number
    coarsest: int  # the digits that the coordinates and the weights both have
    node: float
    weights: Array

    @classmethod
    def of(cls, rows: Array, weight_column: int, fractions: Array) -> "Rounding":
        """Estimate from rows of Decimals and a mask of exact fractions. The table may be printed to
        a fixed number of decimals or of significant digits."""
        rounded = np.where(fractions, np.array(Decimal(0)), rows)
        printed = [_count_digits(column) for column in rounded.T]
        finest = max(printed)
        if fractions.any() and finest[0] <= SHORT:
            finest = MAX_DIGITS, MAX_DIGITS
        for k, column in enumerate(rounded.T):
            if _is_exact(column):
                printed[k] = finest
        by_weights = printed.pop(weight_column)
        by_nodes = max(printed)
        nodes = np.delete(rows, weight_column, axis=1)
        weights = rows[:, weight_column]
        node = max(
            _half_units(column, *(found if _is_shorter(found, by_nodes) else by_nodes)).max()
            for column, found in zip(nodes.T, printed, strict=True)
        )
        total = abs(weights.astype(float)).sum() or 1.0
        shares = _half_units(weights, *by_weights) / total
        coarsest = max(node / max(abs(nodes.astype(float)).max(), 1), shares.max(), 1e-300)
        is_round = all(_find_denominator(value) <= ROUND for value in rounded.flat)
        most = COARSEST if is_round else np.inf
        return cls(
            min(finest[0], MAX_DIGITS + 20),
            ceil(-log10(2 * min(coarsest, 1)) - 1e-6),
            float(min(node, most)),
            np.minimum(shares, most),
        )

    def for_nodes(self, owners: Array) -> "Rounding":
        """The rounding after orbits are expanded. Node k inherits the error of row owners[k]."""
        copies = np.bincount(owners)[owners]
        return replace(self, weights=self.weights[owners] * np.sqrt(copies))

    @property
    def beyond_double(self) -> bool:
        return self.digits > DOUBLE_DIGITS

    def bound_errors(
        self, errors: list[DegreeErrors], weights: Array, amplification: float
    ) -> Array:
        """For each degree, the 2-norm of the errors up to it that rounding can cause.

        `weights` are at unit volume. A polynomial of degree k changes at most about k^2 times
        as fast as a coordinate; `amplification` converts coordinates to the domain's size.
        """
        with np.errstate(all="ignore"):
            squares = np.cumsum([found.squares for found in errors], axis=0)
            by_weights = np.sqrt(squares @ self.weights**2)
            by_nodes = np.sqrt(squares @ weights**2) * np.arange(len(errors)) ** 1.5
            shift = min(self.node * amplification, max(self.node, COARSEST))
            bound = SAFETY * (by_weights + shift * by_nodes)
        return np.fmin(bound, LARGEST_TOLERANCE)


def double_noise(count: int) -> Array:
    """For degrees 0 to count - 1, the errors to expect of a solver in double precision."""
    return DOUBLE_NOISE * np.arange(1, count + 1) ** 2


def _is_exact(column: Array) -> bool:
    """Whether a column holds simple fractions, or equal shares of one."""
    values = set(column)
    if len(values) == 1 and _is_simple(Decimal(repr(float(column[0]))) * len(column)):
        return True
    return all(map(_is_simple, values))


def _is_simple(value: Decimal) -> bool:
    """Whether a number is a simple fraction, as 0.225 and 0.03125 are, and 0.7746 is not."""
    denominator = _find_denominator(value)
    return denominator <= SIMPLE or denominator.bit_count() == 1


def _find_denominator(value: Decimal) -> int:
    return Fraction(repr(float(value))).denominator


def _is_shorter(column: tuple[int, int], longest: tuple[int, int]) -> bool:
    """Whether a column has fewer digits and decimals than a last digit of 0 would explain."""
    return column[0] < longest[0] - 1 and column[1] < longest[1] - 1


def _is_a_double(value: Decimal) -> bool:
    """Whether a value is a double, possibly printed with excess digits as by numpy.savetxt."""
    digits = len(value.as_tuple().digits)
    return digits <= DOUBLE_DIGITS or Decimal(f"{float(value):.{digits - 1}e}") == value


def _count_digits(values: Array) -> tuple[int, int]:
    """The largest numbers of significant digits and of decimal places among the values."""
    digits = 1
    decimals = -400
    for value in values.flat:
        shortest = Decimal(repr(float(value))) if _is_a_double(value) else value
        _, figures, exponent = shortest.as_tuple()
        significant = len(bytes(figures).rstrip(b"\0"))
        if significant:
            digits = max(digits, significant)
            decimals = max(decimals, significant - len(figures) - int(exponent))
    return digits, decimals


def _half_units(values: Array, digits: int, decimals: int) -> Array:
    """Half a unit in each value's last place."""
    magnitudes = 10 ** np.floor(np.log10(np.maximum(abs(values.astype(float)), 1e-300)))
    last_place = 10.0 ** -min(max(decimals, -300), 300)
    return np.maximum(last_place, magnitudes * 10.0 ** (1 - min(digits, 300))) / 2
