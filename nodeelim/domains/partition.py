"""The inside of closed shells as convex pieces: a binary space partition, in exact arithmetic.

A polyhedron that is not convex may have no tetrahedra between its own vertices, so it is cut
along the planes of its faces.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_SHAPE_ROWS
from nodeelim.domains.cones import TOO_COMPLEX, Vector, dot, integral, reduced
from nodeelim.domains.frame import FLAT, rational
from nodeelim.domains.surface import MANY_CELLS, Triangle

CROSSES = "the surface crosses itself"
SPLITTERS = 6  # planes that are compared for each cut

Fragment = tuple[Vector, list[Vector]]  # a convex part of a face: its plane, and its corners


def convex_pieces(vertices: Array, shells: Sequence[Sequence[Triangle]]) -> list[list[Vector]]:
    """The inequalities of each piece. There is one outer shell, and any others are its cavities."""
    points = [integral([*row, Fraction(1)]) for row in rational(vertices)]
    owners = [k for k, shell in enumerate(shells) for _ in shell]
    corners = [[points[k] for k in triangle] for shell in shells for triangle in shell]
    faces = [(_plane(*triangle), triangle) for triangle in corners]
    boxes = vertices[np.array([triangle for shell in shells for triangle in shell])]
    low, high = boxes.min(axis=1), boxes.max(axis=1)
    draw = Random(0)

    def windings(plane: Vector, border: list[Vector]) -> tuple[int, ...]:
        """Of each shell, just off `border` on the plane's positive side, by a ray along an axis."""
        shares = [draw.getrandbits(60) + 1 for _ in border]  # so the ray meets no edge
        start = tuple(dot(tuple(shares), column) for column in zip(*border, strict=True))
        axis = max(range(3), key=lambda j: abs(plane[j]))
        ray = tuple((1 if plane[axis] > 0 else -1) * (j == axis) for j in range(4))
        rough = np.array([x / start[3] for x in start[:3]])
        near = np.delete((low <= rough) & (rough <= high), axis, axis=1).all(axis=1)
        counts = [0] * len(shells)
        for k in np.flatnonzero(near):
            face, (a, b, c) = faces[k]
            if dot(face, start) * dot(face, ray) < 0:
                sides = {dot(_plane(start, p, q), ray) > 0 for p, q in ((a, b), (b, c), (c, a))}
                counts[owners[k]] += (len(sides) == 1) * (1 if dot(face, ray) > 0 else -1)
        return tuple(counts)

    leaves = [(planes, windings(planes[-1], border)) for planes, border in _leaves(faces)]
    kinds = {counts for _, counts in leaves if any(counts)}
    if not kinds:
        raise InputError(FLAT)
    if any(set(column) - {0} not in ({1}, {-1}) for column in zip(*kinds, strict=True)):
        raise InputError(CROSSES)
    solid = [counts for counts in kinds if sum(map(abs, counts)) == 1]
    if len(solid) > 1 or any(sum(map(abs, counts)) > 2 for counts in kinds):
        overlap = any(sum(map(abs, counts)) == 2 for counts in kinds) and len(solid) > 1
        raise InputError(CROSSES if overlap else MANY_CELLS)
    if not solid:
        raise InputError(FLAT)
    return [planes for planes, counts in leaves if counts == solid[0]]


def _plane(a: Vector, b: Vector, c: Vector) -> Vector:
    """The form that vanishes on three homogeneous points; zero if they lie on a line."""

    def minor(i: int, j: int, k: int) -> int:
        return (
            a[i] * (b[j] * c[k] - b[k] * c[j])
            - a[j] * (b[i] * c[k] - b[k] * c[i])
            + a[k] * (b[i] * c[j] - b[j] * c[i])
        )

    return reduced([minor(1, 2, 3), -minor(0, 2, 3), minor(0, 1, 3), -minor(0, 1, 2)])


def _leaves(faces: list[Fragment]) -> Iterator[tuple[list[Vector], list[Vector]]]:
    """Each region that no face cuts: its inequalities, and a fragment on the last of them."""
    waiting: list[tuple[list[Vector], list[Fragment]]] = [([], [f for f in faces if any(f[0])])]
    for _ in range(4 * MAX_SHAPE_ROWS):
        if not waiting:
            return
        planes, fragments = waiting.pop()
        if not fragments:
            raise InputError(FLAT)
        options = fragments[:: len(fragments) // SPLITTERS + 1]
        plane, border = min(options, key=lambda option: _cuts(option[0], fragments))
        for side in (plane, tuple(-x for x in plane)):
            parts = [(own, part) for own, corners in fragments if (part := _clip(corners, side))]
            if parts:
                waiting.append(([*planes, side], parts))
            else:
                yield [*planes, side], border
    raise InputError(TOO_COMPLEX)


def _cuts(plane: Vector, fragments: list[Fragment]) -> int:
    heights = ([dot(plane, corner) for corner in corners] for _, corners in fragments)
    return sum(min(values) < 0 < max(values) for values in heights)


def _clip(corners: list[Vector], plane: Vector) -> list[Vector]:
    """The part on the positive side; empty if it has no area there."""
    heights = [dot(plane, corner) for corner in corners]
    if max(heights) <= 0:
        return []
    part = []
    for k, (corner, height) in enumerate(zip(corners, heights, strict=True)):
        if height * heights[k - 1] < 0:
            pairs = zip(corner, corners[k - 1], strict=True)
            part.append(reduced([abs(heights[k - 1]) * x + abs(height) * y for x, y in pairs]))
        if height >= 0:
            part.append(corner)
    return part
