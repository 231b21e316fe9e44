"""The base classes of users' shapes: working coordinates, and a triangulation for the integrals."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache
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
        """If given, `corners` define the working coordinates in place of `vertices`. Cells that
        overlap need signed `volumes`, and then the subclass must set `_filling`."""
        self.shape = dict(shape)
        self.dim = vertices.shape[1]
        self.frame = Frame(vertices if corners is None else rational(corners))
        self.vertices = self.frame.to_local(vertices)
        self.cells = np.array(cells)
        volumes = abs(signed_volumes(vertices, self.cells)) if volumes is None else volumes
        self._volume: fmpq = volumes.sum()
        self.shares = volumes / self._volume
        if not fmpq(1, 10**280) < self._volume < 10**280:
            raise InputError("the shape's volume is outside 1e-280 to 1e280; change its units")
        self.volume = float(self._volume)
        #: Simplices (k, d + 1, d) that fill the shape, in doubles, and their shares of its volume.
        self._filling = self.vertices.astype(float)[self.cells], self.shares.astype(float)
        self._simplex = _simplex(self.dim)

    def exact_volume(self) -> Fraction:
        return Fraction(int(self._volume.p), int(self._volume.q))

    @property
    def working_volume(self) -> float:
        return float(self._volume / self.frame.volume_ratio)

    @property
    def simplices_that_matter(self) -> float:
        """The effective number of simplices: 1 over the sum of their squared volume fractions."""
        shares = self._filling[1]
        return float(1 / (shares @ shares))

    @cached_property
    def widths(self) -> Array:
        """About the least height (k,) of each simplex of the filling, in working coordinates."""
        corners = self._filling[0]
        edges = corners[:, 1:] - corners[:, :1]
        return np.linalg.svd(edges, compute_uv=False)[:, -1]

    def find_widths(self, nodes: Array, least: float) -> Array:
        """The width (n,) of the simplex around each node; infinite for a node in no simplex that
        is wider than `least`."""
        corners = self._filling[0][self.widths > least]
        widths = self.widths[self.widths > least]
        inverses = np.linalg.inv(corners[:, 1:] - corners[:, :1])
        found = np.empty(len(nodes))
        for k, node in enumerate(nodes):
            coordinates = np.einsum("sd,sdc->sc", node - corners[:, 0], inverses)
            around = (coordinates.min(axis=1) >= 0) & (coordinates.sum(axis=1) <= 1)
            found[k] = widths[around].min(initial=np.inf)
        return found

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        corners, shares = self._filling
        cells = rng.choice(len(shares), count, p=shares)
        barycentric = self._simplex.barycentric(self._simplex.sample(rng, count))
        return np.einsum("nv,nvd->nd", barycentric, corners[cells])

    def product_rule(self, degree: int) -> Points:
        barycentric, weights = _simplex_rule(self.dim, degree)
        corners, shares = self._filling
        mapped = barycentric @ corners
        return mapped.reshape(-1, self.dim), np.outer(shares, weights).ravel()

    def product_size(self, degree: int) -> int:
        return len(self._filling[1]) * super().product_size(degree)


class Bounded(Triangulated):
    """A shape that need not be convex. A slack is the distance to a piece of its boundary.

    That distance is convex, so a step that keeps its linearization positive cannot cross the piece.
    """

    #: Closed lines in the user's coordinates, for drawing.
    rings: list[Array]
    #: The segments (k, 2, 2) or triangles (k, 3, 3) of the boundary, in working coordinates.
    pieces: Array

    @abstractmethod
    def _from_pieces(self, nodes: Array) -> Array:
        """The vectors (n, pieces, d) to each node from the nearest point of each piece."""

    @abstractmethod
    def _contains(self, nodes: Array) -> Array:
        """Whether each node (n, d) lies in the shape."""

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        away = self._from_pieces(nodes)
        slack = np.linalg.norm(away, axis=2)
        return slack, away / np.maximum(slack, 1e-300)[:, :, None]

    def distance(self, nodes: Array) -> Array:
        parts = np.array_split(nodes, 1 + len(nodes) // 500)  # bounds the memory
        return np.concatenate(
            [np.where(self._contains(x), 1, -1) * self.faces(x)[0].min(axis=1) for x in parts]
        )


@cache
def _simplex(dim: int) -> Product:
    return Product((dim,))


@lru_cache(maxsize=8)
def _simplex_rule(dim: int, degree: int) -> Points:
    """A product rule, with its nodes in barycentric coordinates."""
    nodes, weights = _simplex(dim).product_rule(degree)
    return _simplex(dim).barycentric(nodes), weights


def signed_volumes(vertices: Array, cells: Array) -> Array:
    """The exact signed volume of each simplex, from rational vertices."""
    corners = vertices[cells]
    edges = corners[:, 1:] - corners[:, :1]
    determinants = np.array([fmpq_mat(matrix).det() for matrix in edges.tolist()])
    return determinants / factorial(vertices.shape[1])
