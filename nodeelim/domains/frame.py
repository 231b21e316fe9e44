"""Working coordinates: an exact affine map that makes a shape isotropic and of unit size."""

from collections.abc import Sequence
from math import prod, sqrt
from typing import Any

import numpy as np
from flint import fmpq

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError

FLAT = "the shape is flat: it has no interior"


def rational(values: Array | Sequence[object]) -> Array:
    """An object array of flint's fractions with exactly the given values."""
    return np.frompyfunc(_exact, 1, 1)(np.asarray(values, dtype=object))


def _exact(value: Any) -> fmpq:
    return value if isinstance(value, fmpq) else fmpq(*value.as_integer_ratio())


class Frame:
    """The map local = matrix @ (world - origin) that gives the vertices a unit cube's covariance.

    The arithmetic is rational, so thin, tiny, huge and distant shapes lose no accuracy.
    """

    def __init__(self, vertices: Array) -> None:
        count, dim = vertices.shape
        self.origin = vertices.sum(axis=0) / count
        offsets = vertices - self.origin
        covariance = offsets.T @ offsets / count
        self.matrix = rational(np.eye(dim))
        self.inverse = rational(np.eye(dim))
        for j in range(dim):  # covariance = L D L^T, by elimination
            if covariance[j, j] == 0:
                raise InputError(FLAT)
            for i in range(j + 1, dim):
                self.inverse[i, j] = covariance[i, j] / covariance[j, j]
                covariance[i] -= self.inverse[i, j] * covariance[j]
                self.matrix[i] -= self.inverse[i, j] * self.matrix[j]
        widths = np.array([2 * _root(covariance[j, j]) for j in range(dim)], dtype=object)
        self.matrix = self.matrix / widths[:, None]
        self.inverse = self.inverse * widths
        self.volume_ratio: fmpq = prod(widths)
        #: How much larger a coordinate's rounding error is, relative to the shape, than at size 1.
        self.amplification = (abs(self.matrix) @ abs(vertices).max(axis=0)).max()
        if self.amplification > 2**50:
            raise InputError(f"{FLAT} beyond the rounding of its coordinates")

    def to_local(self, world: Array) -> Array:
        """Rational local coordinates (n, d)."""
        return (rational(world) - self.origin) @ self.matrix.T

    def to_world(self, local: Array) -> Array:
        """Rational world coordinates (n, d)."""
        return rational(local) @ self.inverse.T + self.origin


def _root(square: fmpq) -> fmpq:
    """An approximate square root, also beyond the range of floats."""
    half = (square.numerator.bit_length() - square.denominator.bit_length()) // 2
    return _exact(sqrt(square / fmpq(4) ** half)) * fmpq(2) ** half
