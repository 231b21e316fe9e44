"""The decomposition of a polyhedron into tetrahedra, in double precision.

Seen along an axis, the edges of the triangles cut the plane into regions. Over each region the
triangles lie in one order, and the gap between two of them is wholly inside or wholly outside.
"""

import numpy as np
import shapely

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.frame import FLAT
from nodeelim.domains.surface import MANY_CELLS

CROSSES = "the surface crosses itself"
MOST_CROSSINGS = 100_000  # of the edges, seen along the best axis
ROUNDING = 1e-15  # of an area or a volume; the shape has about unit size
GRID = 2.0**-50  # without snapping to it, GEOS loses regions between nearly collinear edges
SIGNIFICANT = 1e-10  # smaller volumes are ignored in finding how the shells nest, unless all are
#: Three tetrahedra that fill a prism, whose lower corners are 0-2 and upper corners 3-5.
PRISM = np.array([[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]])


def tetrahedra_between(triangles: Array, shells: Array) -> tuple[Array, Array]:
    """Corners (k, 4, 3) and volumes (k,), from oriented triangles (t, 3, 3) and the number (t,) of
    each one's shell. There is one outer shell, and any others are its cavities."""
    views = [np.roll(triangles, turn, axis=2) for turn in range(3)]
    crossings = [_crossings(_edges(view)) for view in views]
    if min(crossings) > MOST_CROSSINGS:
        raise InputError(
            f"the shape's edges cross over {MOST_CROSSINGS} times, seen along any axis"
        )
    turn = int(np.argmin(crossings))
    facing = np.cross(*np.diff(views[turn], axis=1).transpose(1, 0, 2))[:, 2]
    visible = abs(facing) > ROUNDING
    seen = views[turn][visible]
    shells = shells[visible]
    facing = np.sign(facing[visible])

    lines = shapely.union_all(_edges(views[turn]), grid_size=GRID)
    regions = shapely.get_parts(shapely.polygonize([lines]))
    regions = regions[shapely.area(regions) > ROUNDING]
    points = shapely.point_on_surface(regions)
    region, above = shapely.STRtree(shapely.polygons(seen[:, :, :2])).query(points, "intersects")
    heights = _heights(seen[above], shapely.get_coordinates(points)[region, None])[:, 0]
    order = np.lexsort((heights, region))
    region = region[order]
    above = above[order]
    heights = heights[order]

    # Gap k lies between entries k and k + 1. `windings` has each shell's winding number there.
    steps = np.zeros((len(above), shells.max(initial=0) + 1), int)
    steps[np.arange(len(above)), shells[above]] = facing[above]
    totals = np.cumsum(steps, axis=0)
    windings = (totals - (totals - steps)[np.searchsorted(region, region)])[:-1]
    sizes = np.diff(heights) * shapely.area(regions)[region[1:]] * (np.diff(region) == 0)
    material = abs(windings).sum(axis=1) == 1
    least = min(SIGNIFICANT, sizes[material].max(initial=0) / 10)
    solid = _solid_winding({tuple(row) for row in windings[sizes > least].tolist()})
    gaps = np.flatnonzero((np.diff(region) == 0) & (windings == solid).all(axis=1))

    pairs, bases = _joined(np.column_stack([above[gaps], above[gaps + 1]]), regions[region[gaps]])
    parts, owners = shapely.get_parts(
        shapely.constrained_delaunay_triangles(bases), return_index=True
    )
    flat = shapely.get_coordinates(parts).reshape(-1, 4, 2)[:, :3]
    floor, roof = (_heights(seen[pairs[owners, side]], flat) for side in (0, 1))
    volumes = (roof - floor) * shapely.area(parts)[:, None] / 3
    if volumes.min() < -SIGNIFICANT:
        raise InputError(CROSSES)
    prisms = np.dstack([np.tile(flat, (1, 2, 1)), np.hstack([floor, roof])])
    kept = volumes > ROUNDING / len(volumes)
    return np.roll(prisms[:, PRISM][kept], -turn, axis=2), volumes[kept]


def _edges(triangles: Array) -> Array:
    """The distinct edges of the triangles, as lines seen along the last axis."""
    ends = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2)[..., :2].reshape(-1, 2, 2)
    ends = np.sort(ends @ [1, 1j], axis=1)  # complex numbers sort by x, then by y
    ends = np.unique(ends[ends[:, 0] != ends[:, 1]], axis=0)
    return shapely.linestrings(ends.real, ends.imag)


def _crossings(edges: Array) -> int:
    return len(shapely.STRtree(edges).query(edges, "crosses")[0]) // 2


def _heights(triangles: Array, points: Array) -> Array:
    """The height of each triangle (k, 3, 3) over its points (k, m, 2). A nearly upright triangle
    magnifies rounding, so the result is clipped to the heights of its corners."""
    normals = np.cross(*np.diff(triangles, axis=1).transpose(1, 0, 2))[:, None]
    rise = ((triangles[:, :1, :2] - points) * normals[..., :2]).sum(axis=2) / normals[..., 2]
    corner_heights = triangles[:, :, 2]
    return (corner_heights[:, :1] + rise).clip(
        corner_heights.min(axis=1)[:, None], corner_heights.max(axis=1)[:, None]
    )


def _solid_winding(kinds: set[tuple[int, ...]]) -> tuple[int, ...]:
    """Of all the tuples of the shells' winding numbers that occur, the one inside the solid."""
    kinds = {kind for kind in kinds if any(kind)}
    if any(set(column) - {0} not in ({1}, {-1}, set()) for column in zip(*kinds, strict=True)):
        raise InputError(CROSSES)
    depths = [sum(map(abs, kind)) for kind in kinds]
    if depths.count(1) > 1 or max(depths, default=0) > 2:
        raise InputError(CROSSES if 2 in depths and depths.count(1) > 1 else MANY_CELLS)
    if 1 not in depths:
        raise InputError(FLAT)
    return next(kind for kind in kinds if sum(map(abs, kind)) == 1)


def _joined(pairs: Array, regions: Array) -> tuple[Array, Array]:
    """Merge the regions that lie between the same two triangles, if their union is convex."""
    distinct, group = np.unique(pairs, axis=0, return_inverse=True)
    order = np.argsort(group := group.ravel(), kind="stable")
    hulls = shapely.convex_hull(shapely.multipolygons(regions[order], indices=group[order]))
    hulls = shapely.simplify(hulls, ROUNDING)
    # This also catches a hull that is too small, as GEOS may give for points nearly in line.
    convex = abs(shapely.area(hulls) - np.bincount(group, shapely.area(regions))) < ROUNDING
    convex &= shapely.is_valid(hulls)
    apart = ~convex[group]
    return np.vstack([distinct[convex], pairs[apart]]), np.append(hulls[convex], regions[apart])
