"""A user's polygon, convex or not, with any holes."""

from collections.abc import Sequence

import numpy as np
import shapely

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.frame import FLAT, rational
from nodeelim.domains.triangulated import Bounded


class Polygon(Bounded):
    name = "polygon"

    def __init__(self, outline: Array, holes: Sequence[Array] = ()) -> None:
        shape = {"polygon": outline.tolist(), "holes": [hole.tolist() for hole in holes]}
        triangles = triangles_of([outline, *holes], "the polygon")
        self.rings = [_corners(ring) for ring in (outline, *holes)]
        vertices, cells = np.unique(triangles.reshape(-1, 2), axis=0, return_inverse=True)
        super().__init__(
            {key: value for key, value in shape.items() if value},
            rational(vertices),
            cells.reshape(-1, 3).tolist(),
            np.vstack(self.rings),
        )
        local = [self.frame.to_local(ring).astype(float) for ring in self.rings]
        self._starts = np.vstack(local)
        self._ends = np.vstack([np.roll(ring, -1, axis=0) for ring in local])
        self._region = shapely.Polygon(local[0], local[1:])

    def _from_pieces(self, nodes: Array) -> Array:
        offsets, edges = nodes[:, None] - self._starts, self._ends - self._starts
        along = (offsets * edges).sum(axis=2) / np.maximum((edges**2).sum(axis=1), 1e-300)
        return offsets - along.clip(0, 1)[:, :, None] * edges

    def _contains(self, nodes: Array) -> Array:
        return shapely.contains_xy(self._region, nodes)


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _corners(ring: Array) -> Array:
    """Without repeated points, and without points in the middle of an edge."""
    ring = ring[(ring != np.roll(ring, 1, axis=0)).any(axis=1)]
    exact = rational(ring)
    turns = _cross(exact - np.roll(exact, 1, axis=0), np.roll(exact, -1, axis=0) - exact)
    return ring[turns != 0]


def triangles_of(rings: Sequence[Array], name: str) -> Array:
    """Triangles (k, 3, 2) that fill the first ring (points, 2) less the others, between their own
    points. That their areas add up is checked exactly."""
    if any(len(_corners(ring)) < 3 for ring in rings):
        raise InputError(FLAT if len(_corners(rings[0])) < 3 else f"a hole of {name} is flat")
    scale = 2.0 ** np.frexp(abs(rings[0]).max(axis=0))[1]  # exact, and keeps products in range
    region = shapely.Polygon(rings[0] / scale, [ring / scale for ring in rings[1:]])
    if not region.is_valid:
        cause, _, place = shapely.is_valid_reason(region).rstrip("]").partition("[")
        where = ", ".join(f"{x:.6g}" for x in np.array(place.split(), float) * scale)
        crossing = "crosses itself" + " or a hole" * (len(rings) > 1)
        what = crossing if "intersection" in cause else f"is not valid ({cause.lower()})"
        raise InputError(f"{name} {what} at ({where})")
    try:
        parts = shapely.constrained_delaunay_triangles(region)
    except shapely.errors.GEOSException:
        parts = None
    triangles = shapely.get_coordinates(parts).reshape(-1, 4, 2)[:, :3] * scale
    exact = rational(triangles)
    areas = abs(_cross(exact[:, 1] - exact[:, 0], exact[:, 2] - exact[:, 0]))
    outer, *inner = (abs(_cross(r, np.roll(r, -1, axis=0)).sum()) for r in map(rational, rings))
    if areas.sum() != outer - sum(inner):
        raise InputError(f"{name} is too nearly degenerate to be cut into triangles")
    return triangles[areas > 0]
