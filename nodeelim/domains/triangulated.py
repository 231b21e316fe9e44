"""What users' shapes share: a frame, and a triangulation that gives their integrals."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import factorial
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.domains.frame import Frame, rational
from nodeelim.domains.product import Product


class Triangulated(Domain):
    """A union of simplices with rational vertices."""

    frame: Frame

    def __init__(
        self,
        shape: Mapping[str, Any],
        vertices: Array,
        cells: Sequence[Sequence[int]],
        corners: Array | None = None,
    ) -> None:
        """The `corners` of the shape set its frame, where the cells have further vertices."""
        self.shape = dict(shape)
        self.dim = vertices.shape[1]
        self.frame = Frame(vertices if corners is None else rational(corners))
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


class Bounded(Triangulated):
    """A shape that need not be convex. A slack is the distance to a piece of its boundary.

    That distance is a convex function, so its tangent keeps a node on its side.
    """

    #: Closed lines in the user's coordinates, for drawing.
    rings: list[Array]

    @abstractmethod
    def _from_pieces(self, nodes: Array) -> Array:
        """The vectors (n, pieces, d) to each node from the nearest point of each piece."""

    @abstractmethod
    def _contains(self, nodes: Array) -> Array:
        """A mask (n,)."""

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        away = self._from_pieces(nodes)
        slack = np.linalg.norm(away, axis=2)
        return slack, away / np.maximum(slack, 1e-300)[:, :, None]

    def distance(self, nodes: Array) -> Array:
        parts = np.array_split(nodes, 1 + len(nodes) // 500)  # bounds the memory
        return np.concatenate(
            [np.where(self._contains(x), 1, -1) * self.faces(x)[0].min(axis=1) for x in parts]
        )


def from_segments(nodes: Array, starts: Array, ends: Array) -> Array:
    """The vectors (n, segments, d) to each node from the nearest point of each segment."""
    offsets, edges = nodes[:, None] - starts, ends - starts
    along = (offsets * edges).sum(axis=2) / np.maximum((edges**2).sum(axis=1), 1e-300)
    return offsets - along.clip(0, 1)[:, :, None] * edges


def _volume(corners: Array) -> Fraction:
    edges = [[fmpq(x.numerator, x.denominator) for x in edge] for edge in corners[1:] - corners[0]]
    determinant = fmpq_mat(edges).det()
    return abs(Fraction(int(determinant.p), int(determinant.q))) / factorial(len(edges))
