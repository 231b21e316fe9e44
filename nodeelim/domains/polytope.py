"""A user's convex polytope, from its vertices or its inequalities."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Convex
from nodeelim.domains.cones import Vector, cone_generators, integral, maximal, triangulate
from nodeelim.domains.frame import FLAT, rational
from nodeelim.domains.triangulated import Triangulated


class Polytope(Convex, Triangulated):
    """A convex polytope, from points and inequalities as homogeneous integer vectors."""

    name = "polytope"

    def __init__(
        self, shape: Mapping[str, Any], points: Sequence[Vector], inequalities: Sequence[Vector]
    ) -> None:
        vertices, facets, cells = dissect(points, inequalities)
        super().__init__(shape, vertices, cells)

        forms = rational(facets)
        normals = forms[:, :-1] @ self.frame.inverse
        offsets = forms[:, :-1] @ self.frame.origin + forms[:, -1]
        scale = abs(normals).max(axis=1)
        self.normals = (normals / scale[:, None]).astype(float)
        self.offsets = (offsets / scale).astype(float)
        widths = self.faces(self.vertices.astype(float))[0].max(axis=0)
        self.normals = self.normals / widths[:, None]
        self.offsets = self.offsets / widths


def dissect(
    points: Sequence[Vector], inequalities: Sequence[Vector]
) -> tuple[Array, list[Vector], list[tuple[int, ...]]]:
    """The rational vertices (k, d), the facets, and simplices that fill the polytope."""
    products = fmpz_mat(list(points)) * fmpz_mat(list(inequalities)).transpose()
    lies_on = np.reshape([not entry for entry in products.entries()], (len(points), -1))
    by_incidence = {_as_bits(row): k for k, row in enumerate(lies_on)}
    corners = [by_incidence[bits] for bits in maximal(list(by_incidence))]
    points = [points[k] for k in corners]
    rows = dict(zip(map(_as_bits, lies_on[corners].T), inequalities, strict=True))
    if (1 << len(points)) - 1 in rows:
        raise InputError(FLAT)
    facets = maximal(list(rows))
    vertices = np.array([[fmpq(x, point[-1]) for x in point[:-1]] for point in points])
    return vertices, [rows[bits] for bits in facets], triangulate(facets, len(points))


def _as_bits(mask: Array) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def convex_hull(vertices: Array) -> Polytope:
    """The hull of the points (k, d)."""
    points = [integral([*row, fmpq(1)]) for row in rational(vertices)]
    inequalities, equalities = cone_generators(points)
    if equalities:
        raise InputError(FLAT)
    return Polytope({"vertices": vertices.tolist()}, points, inequalities)


def intersection(a: Array, b: Array) -> Polytope:
    """The points with a @ x <= b."""
    rows = [integral(row) for row in rational(np.column_stack([-a, b]))]
    rays, lines = cone_generators([(0,) * a.shape[1] + (1,), *rows])
    if not any(ray[-1] for ray in rays):
        raise InputError("the shape is empty: no point satisfies A x <= b")
    if lines or not all(ray[-1] for ray in rays):
        raise InputError("the shape is unbounded: the set A x <= b contains a ray")
    return Polytope({"A": a.tolist(), "b": b.tolist()}, rays, [row for row in rows if any(row)])
