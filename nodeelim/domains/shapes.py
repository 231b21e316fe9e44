"""From the description of a shape to its domain. An unused key causes a warning or an error."""

from collections.abc import Mapping
from typing import Any
from warnings import warn

import numpy as np
import shapely

from nodeelim.common.arrays import Array, finite_array
from nodeelim.common.errors import InputError, InputWarning
from nodeelim.common.limits import MAX_SHAPE_DIMENSION, MAX_SHAPE_ROWS
from nodeelim.domains.base import Domain
from nodeelim.domains.polygon import Polygon
from nodeelim.domains.polytope import Polytope, convex_hull, intersection
from nodeelim.domains.rounding import make_polyhedron
from nodeelim.domains.surface import Faces, list_edges

KEYS = ("vertices", "faces", "segments", "polygon", "holes", "A", "b")
#: Keys whose lists say nothing about the region.
HARMLESS = ("bbox", "properties", "crs", "vertex_markers", "segment_markers", "color", "colour")
FORMS = (
    'a shape must have exactly one of: "vertices", alone or with "faces" or "segments"; "polygon"; '
    '"A" with "b"; or a GeoJSON polygon. "holes" go with "polygon" or "segments"'
)


def read_shape(shape: Mapping[str, Any], as_given: bool = False) -> Domain:
    if isinstance(shape.get("type"), str) and not set(shape) & set(KEYS):
        return _from_geojson(shape)
    keys = {key for key in KEYS if key in shape and not (key == "holes" and _is_empty(shape[key]))}
    if keys:
        _check_other_keys(shape, KEYS)
    if keys == {"vertices"}:
        vertices = _rows(shape["vertices"], '"vertices"')
        hull = convex_hull(vertices)
        if not as_given:
            _refuse_outline(vertices, hull)
        return hull
    if keys - {"holes"} == {"polygon"}:
        return _polygon([shape["polygon"], *(_listed(shape, "holes") if "holes" in keys else [])])
    if keys == {"vertices", "faces"}:
        return _from_faces(shape)
    if keys - {"holes"} == {"vertices", "segments"}:
        return _from_segments(shape)
    if keys == {"A", "b"}:
        a = _rows(shape["A"], '"A"')
        b = finite_array('"b"', shape["b"], 1)
        if len(a) != len(b):
            raise InputError(f'"A" has {len(a)} rows but "b" has {len(b)} entries')
        return intersection(a, b)
    raise InputError(FORMS)


def _refuse_outline(vertices: Array, hull: Polytope) -> None:
    """Refuse points that, in their order, outline a polygon other than their convex hull."""
    if hull.dim != 2 or len(hull.vertices) == len(vertices):
        return
    try:
        area = Polygon([[vertices]]).volume
    except InputError:  # they outline no polygon
        return
    rounding = 1e-14 * float(hull.frame.amplification)  # of points in the middle of an edge
    if area < (1 - rounding) * hull.volume:
        raise InputError(
            f'"vertices" means the convex hull, of area {hull.volume:.12g}, but in their '
            f"order these points outline a non-convex polygon, of area {area:.12g}. For the "
            'polygon, use the key "polygon"; for the hull, list only its corners'
        )


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, list | tuple | np.ndarray) and not len(value))


def _check_other_keys(shape: Mapping[str, Any], known: tuple[str, ...]) -> None:
    """Refuse an unknown key with a list or an object, which may be geometry. Warn of any other."""
    for key, value in shape.items():
        if key not in known:
            if key not in HARMLESS and isinstance(value, list | tuple | Mapping | np.ndarray):
                raise InputError(
                    f"the key {key!r:.40} is not known, and may hold geometry: {FORMS}"
                )
            warn(f"the shape's key {key!r:.40} is not used", InputWarning, 2)


def _listed(shape: Mapping[str, Any], key: str) -> list[Any]:
    value = shape.get(key)
    if not isinstance(value, list | tuple | np.ndarray) or not 0 < len(value) <= MAX_SHAPE_ROWS:
        raise InputError(f'"{key}" must be a list of 1 to {MAX_SHAPE_ROWS} entries')
    return list(value)


def _rows(values: Any, name: str) -> Array:
    rows = finite_array(name, values, 2)
    if len(rows) > MAX_SHAPE_ROWS or rows.shape[1] > MAX_SHAPE_DIMENSION:
        raise InputError(
            f"{name} has {len(rows)} rows of {rows.shape[1]} numbers; "
            f"the limit is {MAX_SHAPE_ROWS} rows of {MAX_SHAPE_DIMENSION}"
        )
    return rows


def _plane_points(values: Any, name: str) -> Array:
    points = _rows(values, name)
    if points.shape[1] != 2:
        raise InputError(f"a polygon's points have 2 coordinates, not {points.shape[1]}")
    return points


def _polygon(*parts: list[Any]) -> Polygon:
    """Check and make a polygon from its parts, each of which is an outline and then its holes."""
    given = [
        [_rows(ring, 'each of the "holes"' if k else '"polygon"') for k, ring in enumerate(rings)]
        for rings in parts
    ]
    every = [ring for rings in given for ring in rings]
    if sum(map(len, every)) > MAX_SHAPE_ROWS:
        raise InputError(f"the polygon and its holes exceed the limit of {MAX_SHAPE_ROWS} points")
    if all(ring.shape[1] == 3 for ring in every):
        heights = np.vstack(every)[:, 2]
        if np.ptp(heights):
            raise InputError(
                "a polygon's points have 2 coordinates, or a constant third; this one's third "
                f"coordinate runs from {heights.min():g} to {heights.max():g}"
            )
        warn(f"the third coordinate, {heights[0]:g} throughout, is left out", InputWarning, 2)
        given = [[ring[:, :2] for ring in rings] for rings in given]
    return Polygon([[_plane_points(ring, '"polygon"') for ring in rings] for rings in given])


def _read_indexed(shape: Mapping[str, Any], key: str) -> tuple[Array, Faces]:
    """The vertices in use, and the faces or segments under `key`, renumbered for those vertices.

    Indices count from 0, or from 1 if they range from 1 to the number of vertices.
    """
    vertices = finite_array('"vertices"', shape["vertices"], 2)
    count = len(vertices)
    rows = [finite_array(f'each of the "{key}"', row, 1) for row in _listed(shape, key)]
    every = np.concatenate(rows)
    first = int(every.min() == 1 and every.max() == count)
    if (every % 1).any() or every.min() < first or every.max() >= count + first:
        raise InputError(f'"{key}" must hold indices of vertices, from 0 to {count - 1}')
    if len(every) > 6 * MAX_SHAPE_ROWS:
        raise InputError(f'"{key}" exceeds the limit of {6 * MAX_SHAPE_ROWS} corners')
    used = np.unique(every)
    return vertices[used.astype(int) - first], [np.searchsorted(used, row).tolist() for row in rows]


def _without_repeats(vertices: Array, faces: Faces) -> Faces:
    """The faces without repeats, with a warning if there were any. Equal faces have equal edges."""
    points = list(map(tuple, vertices.tolist()))
    distinct: dict[frozenset[Any], list[int]] = {}
    for face in faces:
        distinct.setdefault(frozenset(list_edges(points, face)), face)
    if repeats := len(faces) - len(distinct):
        warn(f"faces that repeat an earlier one are left out: {repeats}", InputWarning, 2)
    return list(distinct.values())


def _from_faces(shape: Mapping[str, Any]) -> Domain:
    vertices, faces = _read_indexed(shape, "faces")
    if min(map(len, faces)) < 3:
        raise InputError("a face needs 3 vertices or more")
    faces = _without_repeats(vertices, faces)
    if vertices.shape[1] == 3 and (len(faces) > 1 or np.ptp(vertices[:, 2])):
        return make_polyhedron(vertices, faces)
    if vertices.shape[1] not in (2, 3):
        raise InputError(f'"faces" are read in 2 and 3 dimensions, not in {vertices.shape[1]}')
    if len(faces) > 1:
        raise InputError(f"this is a mesh of {len(faces)} cells; give the outline of one")
    return _polygon([vertices[faces[0]]])


def _from_segments(shape: Mapping[str, Any]) -> Polygon:
    """A polygon in the form of Shewchuk's Triangle: segments, and a point in each hole."""
    vertices, segments = _read_indexed(shape, "segments")
    vertices = _plane_points(vertices, '"vertices"')
    if any(len(segment) != 2 for segment in segments):
        raise InputError("a segment has 2 vertices")
    lines = shapely.linestrings(vertices[np.array(segments)])
    if not shapely.multilinestrings(lines).is_simple:
        raise InputError("the outline crosses itself: two segments meet other than at their ends")
    found, *loose = shapely.polygonize_full(lines)
    if not all(part.is_empty for part in loose):
        raise InputError("the outline is open: some segments close no region")
    regions = list(found.geoms)
    for point in [] if _is_empty(shape.get("holes")) else _plane_points(shape["holes"], '"holes"'):
        if not any(shapely.contains_xy(region, *point) for region in found.geoms):
            raise InputError(f"the hole at {point.tolist()} lies in no region")
        regions = [region for region in regions if not shapely.contains_xy(region, *point)]
    if len(regions) != 1:
        raise InputError(
            f'the segments bound {len(regions)} cells, not one; mark holes by points in "holes"'
        )
    return _polygon([ring.coords[:-1] for ring in (regions[0].exterior, *regions[0].interiors)])


def _from_geojson(shape: Mapping[str, Any]) -> Domain:
    kind = shape["type"]
    inner = {
        "Feature": "geometry",
        "FeatureCollection": "features",
        "GeometryCollection": "geometries",
    }
    key = inner.get(kind, "coordinates")
    _check_other_keys({k: v for k, v in shape.items() if k not in HARMLESS}, ("type", "id", key))
    if kind == "Polygon":
        return _polygon(_listed(shape, key))
    if kind == "MultiPolygon":
        return _polygon(*(_listed({key: rings}, key) for rings in _listed(shape, key)))
    if kind not in inner:
        raise InputError(f"a {kind[:40]} is not a polygon: {FORMS}")
    parts = [shape.get(key)] if kind == "Feature" else _listed(shape, key)
    if len(parts) > 1:
        raise InputError(f"the {kind} has {len(parts)} parts; give only one")
    part = parts[0]
    if not isinstance(part, Mapping):
        raise InputError(f"the {kind} holds no geometry")
    return read_shape(part)
