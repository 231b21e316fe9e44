"""A user's polygon, convex or not, with any holes, and perhaps in several parts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from flint import fmpq

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.frame import FLAT, rational
from nodeelim.domains.triangulated import Bounded


class Polygon(Bounded):
    name = "polygon"

    def __init__(self, parts: Sequence[Sequence[Array]]) -> None:
        """Each of the `parts` is an outline and then its holes, as rings (points, 2)."""
        # Cutting a cell through a corner or along an edge leaves parts without area.
        solid = [rings for rings in parts if len(rings) > 1 or not _is_flat(rings[0])] or parts
        triangles = np.vstack([triangles_of(rings, "the polygon") for rings in solid])
        corners = [[_corners(ring) for ring in _separated(rings)] for rings in solid]
        _require_apart(corners)
        self.rings = [ring for rings in corners for ring in rings]
        vertices, cells = np.unique(triangles.reshape(-1, 2), axis=0, return_inverse=True)
        super().__init__(
            _description(parts),
            rational(vertices),
            cells.reshape(-1, 3).tolist(),
            np.vstack(self.rings),
        )
        local = [[self.frame.to_local(ring).astype(float) for ring in rings] for rings in corners]
        edges = (np.stack([r, np.roll(r, -1, axis=0)], axis=1) for rings in local for r in rings)
        self.pieces = np.vstack(list(edges))
        self._region = shapely.MultiPolygon([(outline, holes) for outline, *holes in local])

    def _from_pieces(self, nodes: Array) -> Array:
        offsets = nodes[:, None] - self.pieces[:, 0]
        edges = self.pieces[:, 1] - self.pieces[:, 0]
        along = (offsets * edges).sum(axis=2) / np.maximum((edges**2).sum(axis=1), 1e-300)
        return offsets - along.clip(0, 1)[:, :, None] * edges

    def _contains(self, nodes: Array) -> Array:
        return shapely.contains_xy(self._region, nodes)


def _description(parts: Sequence[Sequence[Array]]) -> dict[str, Any]:
    """The shape, as a rule file carries it."""
    coordinates = [[ring.tolist() for ring in rings] for rings in parts]
    if len(parts) > 1:
        return {"type": "MultiPolygon", "coordinates": coordinates}
    outline, *holes = coordinates[0]
    return {"polygon": outline, "holes": holes} if holes else {"polygon": outline}


def _require_apart(parts: Sequence[Sequence[Array]]) -> None:
    """Raise InputError unless the parts of a polygon touch at isolated points at most."""
    if len(parts) > 1:
        scale = _scale_of(np.vstack([rings[0] for rings in parts]))
        scaled = [(outline / scale, [hole / scale for hole in holes]) for outline, *holes in parts]
        if not shapely.MultiPolygon(scaled).is_valid:
            raise InputError("the parts of the polygon overlap or share an edge; give their union")


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _corners(ring: Array) -> Array:
    """The ring without repeated points, and without points in the middle of an edge."""
    ring = ring[(ring != np.roll(ring, 1, axis=0)).any(axis=1)]
    exact = rational(ring)
    turns = _cross(exact - np.roll(exact, 1, axis=0), np.roll(exact, -1, axis=0) - exact)
    return ring[turns != 0]


def _is_flat(ring: Array) -> bool:
    """Whether all points of a ring lie on one line."""
    offsets = rational(ring) - rational(ring[0])
    farthest = offsets[abs(offsets).sum(axis=1).argmax()]
    return not _cross(offsets, farthest).any()


def _twice_the_area(rings: Sequence[Array]) -> fmpq:
    """Twice the exact area inside the first ring and outside the others."""
    outer, *inner = (abs(_cross(r, np.roll(r, -1, axis=0)).sum()) for r in map(rational, rings))
    return outer - sum(inner)


def _scale_of(points: Array) -> Array:
    """The powers of 2 that divide the coordinates, exactly, to keep their products in range."""
    return 2.0 ** np.frexp(abs(points).max(axis=0))[1]


def _scaled_region(rings: Sequence[Array]) -> tuple[shapely.Polygon, Array]:
    """The region in the scale of its outline, and that scale."""
    scale = _scale_of(rings[0])
    return shapely.Polygon(rings[0] / scale, [ring / scale for ring in rings[1:]]), scale


def _separated(rings: Sequence[Array]) -> Sequence[Array]:
    """Split an outline that touches itself, as around a keyhole, into an outline and holes. Rings
    that are valid, or that cross, are returned unchanged."""
    region, scale = _scaled_region(rings)
    if region.is_valid:
        return rings
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(region)))
    polygons = [part for part in parts if isinstance(part, shapely.Polygon)]
    if len(polygons) != 1:
        return rings
    found = [shapely.get_coordinates(ring)[:-1] * scale for ring in shapely.get_rings(polygons[0])]
    given_points = set(map(tuple, np.vstack(rings).tolist()))
    has_new_points = not given_points.issuperset(map(tuple, np.vstack(found).tolist()))
    if has_new_points or len(found) <= len(rings):
        return rings
    return found if _twice_the_area(found) == _twice_the_area(rings) else rings


def triangles_of(rings: Sequence[Array], name: str) -> Array:
    """Triangulate the region inside the first ring (points, 2) and outside the others, without new
    points. The areas of the triangles (k, 3, 2) are checked to add up exactly."""
    if any(len(_corners(ring)) < 3 for ring in rings):
        raise InputError(FLAT if len(_corners(rings[0])) < 3 else f"a hole of {name} is flat")
    region, scale = _scaled_region(_separated(rings))
    if not region.is_valid:
        cause, _, place = shapely.is_valid_reason(region).rstrip("]").partition("[")
        where = ", ".join(f"{x:.6g}" for x in np.array(place.split(), float) * scale)
        crossing = "crosses itself or a hole" if len(rings) > 1 else "crosses itself"
        what = crossing if "intersection" in cause else f"is not valid ({cause.lower()})"
        raise InputError(f"{name} {what} at ({where})")
    try:
        parts = shapely.constrained_delaunay_triangles(region)
    except shapely.errors.GEOSException:
        parts = None
    triangles = shapely.get_coordinates(parts).reshape(-1, 4, 2)[:, :3] * scale
    exact = rational(triangles)
    areas = abs(_cross(exact[:, 1] - exact[:, 0], exact[:, 2] - exact[:, 0]))
    if areas.sum() != _twice_the_area(rings):
        raise InputError(f"{name} is too nearly degenerate to be cut into triangles")
    return triangles[areas > 0]
