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
    """A sum of simplices with rational vertices."""

    frame: Frame

    def __init__(
        self,
        shape: Mapping[str, Any],
        vertices: Array,
        cells: Sequence[Sequence[int]],
        corners: Array | None = None,
        volumes: Array | None = None,
    ) -> None:
        """The `corners` of the shape set its frame, where the cells have further vertices. Cells
        that overlap come with signed `volumes`, and then the subclass must set `_filling`."""
        self.shape = dict(shape)
        self.dim = vertices.shape[1]
        self.frame = Frame(vertices if corners is None else rational(corners))
        self.vertices = self.frame.to_local(vertices)
        self.cells = np.array(cells)
        volumes = abs(signed_volumes(vertices, self.cells)) if volumes is None else volumes
        self._volume: Fraction = volumes.sum()
        self.shares = volumes / self._volume
        if not Fraction(1, 10**280) < self._volume < 10**280:
            raise InputError("the shape's volume is outside 1e-280 to 1e280; change its units")
        self.volume = float(self._volume)
        #: Simplices (k, d + 1, d) that fill the shape, in doubles, and their shares of its volume.
        self._filling = self.vertices.astype(float)[self.cells], self.shares.astype(float)
        self._simplex = Product((self.dim,))

    def exact_volume(self) -> Fraction:
        return self._volume

    @property
    def working_volume(self) -> float:
        return float(self._volume / self.frame.volume_ratio)

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        corners, shares = self._filling
        cells = rng.choice(len(shares), count, p=shares)
        barycentric = self._simplex.barycentric(self._simplex.sample(rng, count))
        return np.einsum("nv,nvd->nd", barycentric, corners[cells])

    def product_rule(self, degree: int) -> Points:
        nodes, weights = self._simplex.product_rule(degree)
        corners, shares = self._filling
        mapped = self._simplex.barycentric(nodes) @ corners
        return mapped.reshape(-1, self.dim), np.outer(shares, weights).ravel()

    def product_size(self, degree: int) -> int:
        return len(self._filling[1]) * super().product_size(degree)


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


def signed_volumes(vertices: Array, cells: Array) -> Array:
    """Fractions, from rational vertices."""
    exact = np.frompyfunc(lambda x: fmpq(x.numerator, x.denominator), 1, 1)(vertices)[cells]
    determinants = (fmpq_mat(edges.tolist()).det() for edges in exact[:, 1:] - exact[:, :1])
    return np.array([Fraction(int(x.p), int(x.q)) for x in determinants]) / factorial(
        exact.shape[2]
    )
