"""From the description of a shape to its domain."""

from collections.abc import Mapping
from typing import Any

from nodeelim.common.arrays import Array, finite_array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_SHAPE_DIMENSION, MAX_SHAPE_ROWS
from nodeelim.domains.base import Domain
from nodeelim.domains.polygon import Polygon
from nodeelim.domains.polytope import convex_hull, intersection


def read_shape(shape: Mapping[str, Any]) -> Domain:
    """The domain of {"vertices": ...}, {"A": ..., "b": ...} or {"polygon": ...}."""
    keys = set(shape) & {"vertices", "polygon", "A", "b"}
    if keys == {"vertices"}:
        return convex_hull(_rows(shape, "vertices"))
    if keys == {"polygon"}:
        outline = _rows(shape, "polygon")
        if outline.shape[1] != 2:
            raise InputError(f"a polygon's points have 2 coordinates, not {outline.shape[1]}")
        return Polygon(outline)
    if keys == {"A", "b"}:
        a, b = _rows(shape, "A"), finite_array('"b"', shape["b"], 1)
        if len(a) != len(b):
            raise InputError(f'"A" has {len(a)} rows but "b" has {len(b)} entries')
        return intersection(a, b)
    raise InputError('a shape holds exactly one of "vertices", "polygon", or "A" with "b"')


def _rows(shape: Mapping[str, Any], key: str) -> Array:
    rows = finite_array(f'"{key}"', shape[key], 2)
    if len(rows) > MAX_SHAPE_ROWS or rows.shape[1] > MAX_SHAPE_DIMENSION:
        raise InputError(
            f'"{key}" has {len(rows)} rows of {rows.shape[1]} numbers; '
            f"the limit is {MAX_SHAPE_ROWS} rows of {MAX_SHAPE_DIMENSION}"
        )
    return rows
