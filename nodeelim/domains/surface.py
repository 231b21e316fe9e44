"""From a list of faces to closed, oriented shells of triangles; or why there are none."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.polygon import triangles_of

PLANAR = 1e-6  # a face with less twist is plane, however few digits its corners have
MANY_CELLS = "the faces bound several cells; give the outer surface of one"

Triangle = tuple[int, int, int]
Faces = list[list[int]]  # each face is the numbers of its vertices, in order


class Plane(NamedTuple):
    """The plane that fits some points best."""

    normal: Array
    distance: float  # of the farthest point
    twist: float  # the points' spread across it, over that along it


def plane_through(points: Array) -> Plane:
    offsets = points - points[0]
    offsets -= offsets.mean(axis=0)
    _, widths, axes = np.linalg.svd(offsets, full_matrices=False)
    return Plane(axes[2], float(abs(offsets @ axes[2]).max()), float(widths[2] / widths[0]))


def list_edges(points: Sequence[Any], face: list[int]) -> list[frozenset[Any]]:
    """The edges of a face that have a length, each as the set of its two points."""
    edges = (frozenset((points[a], points[b])) for a, b in pairwise([*face, face[0]]))
    return [edge for edge in edges if len(edge) == 2]


def shells_of(vertices: Array, faces: Faces, tolerance: float = 0) -> list[list[Triangle]]:
    """The connected parts of the surface, with neighbouring triangles turned the same way.

    A face's corners may be `tolerance` off its plane.
    """
    first_equal = {tuple(point): k for k, point in reversed(list(enumerate(vertices.tolist())))}
    triangles = []
    for number, face in enumerate(faces, start=1):
        merged = [first_equal[tuple(vertices[k].tolist())] for k in face]
        corners = [k for j, k in enumerate(merged) if k != merged[j - 1]]
        if len(corners) > 2:  # a face between repeated points has no area, and closes no gap
            triangles += _cut(vertices, corners, f"face {number}", tolerance)

    sides: dict[frozenset[int], list[int]] = defaultdict(list)
    for k, triangle in enumerate(triangles):
        for edge in _directed_edges(triangle):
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


def _cut(vertices: Array, corners: list[int], name: str, tolerance: float) -> list[Triangle]:
    if len(corners) == 3:
        return [(corners[0], corners[1], corners[2])]
    plane = plane_through(vertices[corners])
    if plane.twist > PLANAR and plane.distance > tolerance:
        raise InputError(
            f"{name} is not plane: a corner is {plane.distance:.1e} off, and rounding explains "
            f"{tolerance:.1e}. So it has no one meaning; cut it into triangles"
        )
    flat = np.delete(vertices[corners], abs(plane.normal).argmax(), axis=1)
    index = dict(zip(map(tuple, flat.tolist()), corners, strict=True))
    found = triangles_of([flat], name).tolist()
    return [(index[tuple(a)], index[tuple(b)], index[tuple(c)]) for a, b, c in found]
