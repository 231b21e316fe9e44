"""Arrays of doubles with rigorous error bounds, for work that would be too slow in Arb.

A sum of k products in doubles, in any order, with or without fused operations, is within
k u / (1 - k u) times the sum of their sizes, where u = 2^-53 (Higham, Accuracy and Stability of
Numerical Algorithms, Section 3.1). An overflow gives infinity or NaN, which fails every test.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array

ULP = 2.0**-52  # 2u, so k ULP exceeds the bound above for every k that fits in memory
UNDERFLOW = 1e-100  # far more than all the underflows of one sum can lose


def rounded_up(value: Any, operations: int) -> Any:
    """An upper bound on a nonnegative expression computed with this many consecutive roundings."""
    return value * (1 + (operations + 2) * ULP) + UNDERFLOW


@dataclass(frozen=True)
class Enclosure:
    """Every array that is within `radius` of `centre`, entry by entry."""

    centre: Array
    radius: Array

    @classmethod
    def of(cls, balls: Array) -> "Enclosure":
        """An enclosure of an array of Arb's balls."""
        centre = balls.astype(float)
        radius = np.array([float(ball.rad()) for ball in balls.flat]).reshape(balls.shape)
        return cls(centre, rounded_up(radius + ULP * abs(centre), 4))

    @classmethod
    def zeros(cls, *shape: int) -> "Enclosure":
        return cls(np.zeros(shape), np.zeros(shape))

    def __getitem__(self, where: Any) -> "Enclosure":
        return Enclosure(self.centre[where], self.radius[where])

    def __setitem__(self, where: Any, other: "Enclosure") -> None:
        self.centre[where] = other.centre
        self.radius[where] = other.radius

    def reshape(self, *shape: int) -> "Enclosure":
        return Enclosure(self.centre.reshape(shape), self.radius.reshape(shape))

    def __add__(self, other: "Enclosure") -> "Enclosure":
        centre = self.centre + other.centre
        return Enclosure(centre, rounded_up(self.radius + other.radius + ULP * abs(centre), 3))

    def __mul__(self, other: "Enclosure") -> "Enclosure":
        return self._product(other, np.multiply, 1)

    def __matmul__(self, other: "Enclosure") -> "Enclosure":
        return self._product(other, np.matmul, len(other.centre))

    def _product(self, other: "Enclosure", times: np.ufunc, terms: int) -> "Enclosure":
        size = abs(other.centre)
        # UNDERFLOW goes in before the large factor can magnify what the small one has lost.
        radius = times(abs(self.centre), other.radius + terms * ULP * size + UNDERFLOW)
        radius += times(self.radius, size + other.radius)
        return Enclosure(times(self.centre, other.centre), rounded_up(radius, terms + 5))


def norm_bound(matrix: Array) -> float:
    """An upper bound on the infinity norm of a matrix."""
    return float(rounded_up(abs(matrix).sum(axis=1).max(), matrix.shape[1]))


def distance_from_identity(left: Enclosure, right: Array) -> float:
    """An upper bound on the infinity norm of I - A right, for every A in `left`."""
    terms, size = right.shape
    computed = norm_bound(np.eye(size) - left.centre @ right)
    slack = (left.radius + terms * ULP * abs(left.centre) + UNDERFLOW) @ abs(right).sum(axis=1)
    return float(rounded_up(computed + slack.max(), terms + size + 5))
