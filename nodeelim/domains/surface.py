"""From a list of faces to closed, oriented shells of triangles."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.polygon import triangles_of

PLANAR = 1e-6  # a face is planar if it deviates from a plane by less than this fraction of its size
MANY_CELLS = "the faces bound several cells; give the outer surface of one"

Triangle = tuple[int, int, int]
Faces = list[list[int]]  # each face is the numbers of its vertices, in order


def fit_plane(points: Array) -> tuple[Array, float]:
    """The normal of the best plane through some points, and their largest distance from it. The
    distance is 0 if they count as planar."""
    offsets = points - points[0]
    offsets -= offsets.mean(axis=0)
    _, widths, axes = np.linalg.svd(offsets, full_matrices=False)
    is_planar = widths[2] <= PLANAR * widths[0]
    return axes[2], 0.0 if is_planar else float(abs(offsets @ axes[2]).max())


def list_edges(points: Sequence[Any], face: list[int]) -> list[frozenset[Any]]:
    """The edges of a face that have a length, each as the set of its two points."""
    edges = (frozenset((points[a], points[b])) for a, b in pairwise([*face, face[0]]))
    return [edge for edge in edges if len(edge) == 2]


def shells_of(vertices: Array, faces: Faces) -> list[list[Triangle]]:
    """Triangulate a closed surface, and return its connected parts, each oriented consistently."""
    first_equal = {tuple(point): k for k, point in reversed(list(enumerate(vertices.tolist())))}
    triangles = []
    for number, face in enumerate(faces, start=1):
        merged = [first_equal[tuple(vertices[k].tolist())] for k in face]
        corners = [k for j, k in enumerate(merged) if k != merged[j - 1]]
        if len(corners) > 2:  # a face between repeated points has no area, and closes no gap
            triangles += _cut(vertices, corners, f"face {number}")

    sides: dict[frozenset[int], list[int]] = defaultdict(list)
    for k, triangle in enumerate(triangles):
        for edge in _directed_edges(triangle):
            sides[frozenset(edge)].append(k)
    for ends, count in sorted(((e, len(s)) for e, s in sides.items()), key=lambda x: -x[1]):
        if count == 1 and not fit_plane(vertices)[1]:
            raise InputError('the faces lie in one plane; give their outline in it as "polygon"')
        if count != 2:
            start, end = vertices[sorted(ends)].tolist()
            cause = MANY_CELLS if count > 2 else "the surface is open"
            raise InputError(
                f"{cause}: the edge from {start} to {end} lies on {count} of the faces"
            )

    shells: list[list[Triangle]] = []
    unseen = set(range(len(triangles)))
    while unseen:
        members = [min(unseen)]
        unseen.remove(members[0])
        for k in members:
            for edge in _directed_edges(triangles[k]):
                other = sum(sides[frozenset(edge)]) - k
                if edge in _directed_edges(triangles[other]):
                    if other not in unseen:
                        raise InputError("the surface is one-sided, so it crosses itself")
                    triangles[other] = triangles[other][::-1]
                if other in unseen:
                    unseen.remove(other)
                    members.append(other)
        shells.append([triangles[k] for k in members])
    if not shells:
        raise InputError("the shape has no faces")
    return shells


def _directed_edges(triangle: Triangle) -> list[tuple[int, int]]:
    a, b, c = triangle
    return [(a, b), (b, c), (c, a)]


def _cut(vertices: Array, corners: list[int], name: str) -> list[Triangle]:
    if len(corners) == 3:
        return [(corners[0], corners[1], corners[2])]
    normal, _ = fit_plane(vertices[corners])
    flat = np.delete(vertices[corners], abs(normal).argmax(), axis=1)
    index = dict(zip(map(tuple, flat.tolist()), corners, strict=True))
    found = triangles_of([flat], name).tolist()
    return [(index[tuple(a)], index[tuple(b)], index[tuple(c)]) for a, b, c in found]
