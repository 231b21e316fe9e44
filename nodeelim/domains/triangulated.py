"""What users' shapes share: a frame, and a triangulation that gives their integrals."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import factorial
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.domains.frame import Frame
from nodeelim.domains.product import Product


class Triangulated(Domain):
    """A union of simplices with rational vertices."""

    frame: Frame

    def __init__(
        self, shape: Mapping[str, Any], vertices: Array, cells: Sequence[Sequence[int]]
    ) -> None:
        self.shape = dict(shape)
        self.dim = vertices.shape[1]
        self.frame = Frame(vertices)
        self.vertices = self.frame.to_local(vertices)
        self.cells = np.array(cells)
        volumes = np.array([_volume(vertices[list(cell)]) for cell in cells], dtype=object)
        self._volume: Fraction = volumes.sum()
        self.shares = volumes / self._volume
        if not Fraction(1, 10**280) < self._volume < 10**280:
            raise InputError("the shape's volume is outside 1e-280 to 1e280; change its units")
        self.volume = float(self._volume)
        self._corners = self.vertices.astype(float)[self.cells]
        self._simplex = Product((self.dim,))

    def exact_volume(self) -> Fraction:
        return self._volume

    @property
    def working_volume(self) -> float:
        return float(self._volume / self.frame.volume_ratio)

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        cells = rng.choice(len(self.cells), count, p=self.shares.astype(float))
        barycentric = self._simplex.barycentric(self._simplex.sample(rng, count))
        return np.einsum("nv,nvd->nd", barycentric, self._corners[cells])

    def product_rule(self, degree: int) -> Points:
        nodes, weights = self._simplex.product_rule(degree)
        mapped = self._simplex.barycentric(nodes) @ self._corners
        return mapped.reshape(-1, self.dim), np.outer(self.shares.astype(float), weights).ravel()

    def product_size(self, degree: int) -> int:
        return len(self.cells) * super().product_size(degree)


def _volume(corners: Array) -> Fraction:
    edges = [[fmpq(x.numerator, x.denominator) for x in edge] for edge in corners[1:] - corners[0]]
    determinant = fmpq_mat(edges).det()
    return abs(Fraction(int(determinant.p), int(determinant.q))) / factorial(len(edges))
