"""A user's polyhedron, convex or not, from its vertices and faces."""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_SHAPE_ROWS
from nodeelim.domains.cones import TOO_COMPLEX
from nodeelim.domains.filling import CROSSES, tetrahedra_between
from nodeelim.domains.frame import Frame, rational
from nodeelim.domains.surface import Faces, shells_of
from nodeelim.domains.triangulated import Bounded, signed_volumes


class Polyhedron(Bounded):
    """A solid with a closed surface. Its exact moments are signed sums over the cones from its
    centre to the triangles of that surface."""

    name = "polyhedron"

    def __init__(self, vertices: Array, faces: Faces) -> None:
        shells = shells_of(vertices, faces)
        owners = np.repeat(np.arange(len(shells)), list(map(len, shells)))
        if len(owners) > MAX_SHAPE_ROWS:
            raise InputError(TOO_COMPLEX)
        used, triangles = np.unique(np.concatenate(shells), return_inverse=True)
        corners = vertices[used]
        triangles = triangles.reshape(-1, 3)
        points = rational(corners)
        points = np.vstack([points, points.sum(axis=0) / len(points)])
        cones = np.column_stack([np.full(len(triangles), len(corners)), triangles])
        volumes = _oriented(signed_volumes(points, cones), owners)
        local = Frame(points[:-1]).to_local(points[:-1]).astype(float)[triangles]
        self.pieces = local
        self._shell_starts = np.cumsum([0, *map(len, shells[:-1])])
        self.rings = [vertices[face] for face in faces]

        # If the shape is star-shaped about its centre, the cones fill it without overlap.
        once = abs(self._turns(np.zeros((1, 3)))).sum() < 1.5
        is_star = len(shells) == 1 and once and min(volumes) > 0
        filling = None if is_star else tetrahedra_between(local, owners)
        shape = {"vertices": vertices.tolist(), "faces": faces}
        super().__init__(shape, points, cones.tolist(), corners, volumes)
        if filling is not None:
            tetrahedra, sizes = filling
            if abs(sizes.sum() - self.working_volume) > 1e-7 * self.working_volume + 1e-13:
                raise InputError(f"{CROSSES}, or so nearly that its inside cannot be found")
            self._filling = tetrahedra, sizes / sizes.sum()

    def _from_pieces(self, nodes: Array) -> Array:
        """The nearest point of the triangle a, b, c is a + s u + t v, with u = b - a, v = c - a."""
        a = self.pieces[:, 0]
        u = self.pieces[:, 1] - a
        v = self.pieces[:, 2] - a
        uu, uv, vv = ((x * y).sum(axis=1) for x, y in ((u, u), (u, v), (v, v)))
        p, q = (nodes @ edge.T - (a * edge).sum(axis=1) for edge in (u, v))
        with np.errstate(all="ignore"):  # a triangle without area has no inner point
            s, t = np.array([vv * p - uv * q, uu * q - uv * p]) / (uu * vv - uv * uv)
            outside = ~((s > 0) & (t > 0) & (s + t < 1))
        on_u = (p / uu).clip(0, 1)
        on_v = (q / vv).clip(0, 1)
        r = ((q - p + uu - uv) / ((v - u) ** 2).sum(axis=1)).clip(0, 1)  # on the third edge
        gains = (  # by how much each edge's point is nearer than a, in squares
            on_u * (2 * p - on_u * uu),
            on_v * (2 * q - on_v * vv),
            (1 - r) * (2 * p - (1 - r) * uu - 2 * r * uv) + r * (2 * q - r * vv),
        )
        edge = np.argmax(gains, axis=0)
        s = np.where(outside, np.choose(edge, [on_u, 0, 1 - r]), s)
        t = np.where(outside, np.choose(edge, [0, on_v, r]), t)
        return nodes[:, None] - a - s[:, :, None] * u - t[:, :, None] * v

    def _contains(self, nodes: Array) -> Array:
        return (abs(self._turns(nodes)) > 0.5).sum(axis=1) == 1

    def _turns(self, nodes: Array) -> Array:
        """The winding number (n, shells) of each shell about each node: its solid angle over 4 pi,
        by van Oosterom and Strackee's formula."""
        rays = self.pieces.transpose(1, 0, 2)[:, None] - nodes[:, None]
        a, b, c = rays / np.maximum(np.linalg.norm(rays, axis=3, keepdims=True), 1e-300)
        halves = np.arctan2((a * np.cross(b, c)).sum(2), 1 + (a * b + b * c + c * a).sum(2))
        return np.add.reduceat(halves, self._shell_starts, axis=1) / (2 * np.pi)


def _oriented(volumes: Array, owners: Array) -> Array:
    """The volumes of the cones, with the signs that make the largest shell the outer one and the
    others its cavities. `owners` has the shell of each cone."""
    totals = np.array([volumes[owners == shell].sum() for shell in range(owners[-1] + 1)])
    signs = np.where(totals > 0, -1, 1)
    signs[abs(totals).argmax()] *= -1
    return volumes * signs[owners].astype(object)
