"""A user's polyhedron, convex or not, from its vertices and faces."""

from collections.abc import Sequence

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_SHAPE_ROWS
from nodeelim.domains.cones import TOO_COMPLEX, cone_generators
from nodeelim.domains.partition import convex_pieces
from nodeelim.domains.polytope import dissect
from nodeelim.domains.surface import shells_of
from nodeelim.domains.triangulated import Bounded, from_segments

MOST_TETRAHEDRA = 10 * MAX_SHAPE_ROWS


class Polyhedron(Bounded):
    name = "polyhedron"

    def __init__(self, vertices: Array, faces: Sequence[Sequence[int]]) -> None:
        shells = shells_of(vertices, faces)
        triangles = vertices[np.array([triangle for shell in shells for triangle in shell])]
        if len(triangles) > MAX_SHAPE_ROWS:
            raise InputError(TOO_COMPLEX)
        points: list[Array] = []
        cells: list[list[int]] = []
        for planes in convex_pieces(vertices, shells):
            corners, _, simplices = dissect(cone_generators([(0, 0, 0, 1), *planes])[0], planes)
            cells += (np.array(simplices) + len(points)).tolist()
            points += list(corners)
            if len(cells) > MOST_TETRAHEDRA:
                raise InputError(f"the shape falls into more than {MOST_TETRAHEDRA} tetrahedra")
        shape = {"vertices": vertices.tolist(), "faces": [list(face) for face in faces]}
        super().__init__(
            shape, np.array(points), cells, np.unique(triangles.reshape(-1, 3), axis=0)
        )
        self.rings = [vertices[list(face)] for face in faces]
        local = self.frame.to_local(triangles.reshape(-1, 3)).astype(float)
        self._triangles = local.reshape(-1, 3, 3).transpose(1, 0, 2)  # by corner, face and axis
        self._shell_starts = np.cumsum([0, *map(len, shells[:-1])])
        a, b, c = self._triangles
        normals = np.cross(b - a, c - a)
        self._normals = normals / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)[:, None]

    def _from_pieces(self, nodes: Array) -> Array:
        edges = list(zip(self._triangles, np.roll(self._triangles, -1, axis=0), strict=True))
        options = np.array([from_segments(nodes, *edge) for edge in edges])
        nearest = (options**2).sum(axis=3).argmin(axis=0)
        to_edge = np.take_along_axis(options, nearest[None, :, :, None], axis=0)[0]
        inward = [((nodes[:, None] - a) * np.cross(self._normals, b - a)).sum(2) for a, b in edges]
        heights = ((nodes[:, None] - self._triangles[0]) * self._normals).sum(axis=2)
        above = np.min(inward, axis=0) > 0
        return np.where(above[:, :, None], heights[:, :, None] * self._normals, to_edge)

    def _contains(self, nodes: Array) -> Array:
        """By the solid angle of each shell (van Oosterom and Strackee's formula)."""
        rays = self._triangles[:, None] - nodes[:, None]
        a, b, c = rays / np.maximum(np.linalg.norm(rays, axis=3, keepdims=True), 1e-300)
        halves = np.arctan2((a * np.cross(b, c)).sum(2), 1 + (a * b + b * c + c * a).sum(2))
        return (abs(np.add.reduceat(halves, self._shell_starts, axis=1)) > np.pi).sum(axis=1) == 1
