"""From a list of faces to closed, oriented shells of triangles; or why there are none."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.polygon import triangles_of

PLANAR = 1e-6  # of a face's size; files round their coordinates
MANY_CELLS = "the faces bound several cells; give the outer surface of one"

Triangle = tuple[int, int, int]


def shells_of(vertices: Array, faces: Sequence[Sequence[int]]) -> list[list[Triangle]]:
    """The connected parts of the surface, with neighbouring triangles turned the same way."""
    first_equal = {tuple(point): k for k, point in reversed(list(enumerate(vertices.tolist())))}
    triangles = []
    for number, face in enumerate(faces, start=1):
        merged = [first_equal[tuple(vertices[k].tolist())] for k in face]
        corners = [k for j, k in enumerate(merged) if k != merged[j - 1]]
        if len(corners) > 2:  # a face between repeated points has no area, and closes no gap
            triangles += _cut(vertices, corners, f"face {number}")

    sides: dict[frozenset[int], list[int]] = defaultdict(list)
    for k, triangle in enumerate(triangles):
        for edge in _edges(triangle):
            sides[frozenset(edge)].append(k)
    for ends, count in sorted(((e, len(s)) for e, s in sides.items()), key=lambda x: -x[1]):
        if count != 2:
            start, end = vertices[sorted(ends)].tolist()
            cause = MANY_CELLS if count > 2 else "the surface is open"
            raise InputError(f"{cause}: the edge from {start} to {end} lies on {count} of them")

    shells: list[list[Triangle]] = []
    unseen = set(range(len(triangles)))
    while unseen:
        members = [min(unseen)]
        unseen.remove(members[0])
        for k in members:
            for edge in _edges(triangles[k]):
                other = sum(sides[frozenset(edge)]) - k
                if edge in _edges(triangles[other]):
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


def _edges(triangle: Triangle) -> list[tuple[int, int]]:
    a, b, c = triangle
    return [(a, b), (b, c), (c, a)]


def _cut(vertices: Array, corners: list[int], name: str) -> list[Triangle]:
    if len(corners) == 3:
        return [(corners[0], corners[1], corners[2])]
    offsets = vertices[corners] - vertices[corners[0]]
    _, widths, axes = np.linalg.svd(offsets - offsets.mean(axis=0))
    if widths[2] > PLANAR * widths[0]:
        raise InputError(f"{name} is not plane, so it has no one meaning; cut it into triangles")
    flat = np.delete(vertices[corners], abs(axes[2]).argmax(), axis=1)
    index = dict(zip(map(tuple, flat.tolist()), corners, strict=True))
    found = triangles_of([flat], name).tolist()
    return [(index[tuple(a)], index[tuple(b)], index[tuple(c)]) for a, b, c in found]
