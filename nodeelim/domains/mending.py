"""A polyhedron as its printed digits mean it.

Rounding twists a face that was plane, and crumples a side that a mesher cut into many facets. No
vertex is moved here. A twisted face is cut into triangles, and facets that lie in one plane, to the
rounding, are joined by dropping the vertices between them.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from warnings import warn

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError, InputWarning
from nodeelim.common.limits import MAX_SHAPE_ROWS
from nodeelim.domains.cones import TOO_COMPLEX
from nodeelim.domains.polyhedron import Polyhedron
from nodeelim.domains.surface import PLANAR, Triangle, edges_of, plane_through, shells_of

#: Rounding by h takes a point up to sqrt(3) h off its plane, and tilts a fit as much again.
OFF_PLANE = 3.5
COARSEST = 1e-3  # of the shape's size; more than this is never put down to rounding


def mended(vertices: Array, faces: Sequence[Sequence[int]]) -> Polyhedron:
    tolerance = min(OFF_PLANE * rounding_of(vertices), COARSEST * np.ptp(vertices, axis=0).max())
    triangles = [triangle for shell in shells_of(vertices, faces, tolerance) for triangle in shell]
    if len(triangles) > MAX_SHAPE_ROWS:
        raise InputError(TOO_COMPLEX)
    sides = _plane_sides(vertices, triangles, tolerance)
    planes = [plane_through(vertices[face]) for face in map(list, faces) if len(set(face)) > 3]
    off = max((plane.distance for plane in planes if plane.twist > PLANAR), default=0)
    if len(fewer := _without_inner_vertices(vertices, sides, tolerance)) < len(triangles):
        corners = [vertices[np.unique(side)] for side in sides if len(side) > 1]
        moved = 2 * max(off, *(plane_through(points).distance for points in corners))
        with suppress(InputError):  # a wall as thin as the rounding may now cross itself
            used, renumbered = np.unique(fewer, return_inverse=True)
            shape = Polyhedron(vertices[used], renumbered.reshape(-1, 3).tolist())
            _tell(f"{len(triangles)} triangles were joined into {len(sides)} plane sides", moved)
            return shape
    if not off:
        return Polyhedron(vertices, faces)
    shape = Polyhedron(vertices, triangles)
    _tell("faces that are plane only to the printed digits were cut into triangles", 2 * off)
    return shape


def _tell(change: str, moved: float) -> None:
    warn(f"{change}; that moves the surface by {moved:.1e} at most", InputWarning, 3)


def rounding_of(vertices: Array) -> float:
    """Half a unit in the last place, whether decimals or digits were fixed.

    Short numbers such as 12.5 are taken as exact, and so are a few longer ones among them.
    """
    largest = float(abs(vertices).max())
    forms = [Decimal(repr(x)).normalize().as_tuple() for x in vertices.ravel().tolist()]
    lengths = np.array([len(form.digits) for form in forms])
    places = np.array([-int(form.exponent) for form in forms])
    digits, decimals = int(lengths.max()), int(places.max())
    many_are_long = (places >= decimals - 1).mean() > 1 / 3 or (lengths >= digits).mean() > 1 / 3
    is_rounded = (decimals >= 4 and many_are_long) or (digits >= 6 and decimals >= 1)
    doubles = 4 * float(np.spacing(largest))  # as they come out of a rotation
    if not is_rounded:
        return doubles
    half = max(10.0**-decimals, 10.0 ** (Decimal(largest).adjusted() + 1 - digits)) / 2
    with np.errstate(over="ignore"):
        were_singles = digits > 7 and abs(vertices.astype("f4") - vertices).max() <= half
    return max(half, doubles, largest * 2.0**-24 * were_singles)


def _normal(vertices: Array, triangle: Sequence[int]) -> Array:
    """Its length is twice the area."""
    (a, b, c), (p, q, r) = np.diff(vertices[list(triangle)], axis=0).tolist()
    return np.array([b * r - c * q, c * p - a * r, a * q - b * p])


def _plane_sides(
    vertices: Array, triangles: list[Triangle], tolerance: float
) -> list[list[Triangle]]:
    """Each side grows from its largest triangle, as long as one plane holds all its corners."""
    across = {edge[::-1]: triangle for triangle in triangles for edge in edges_of(triangle)}
    normals = {triangle: _normal(vertices, triangle) for triangle in triangles}
    sides, taken = [], set()
    for first in sorted(triangles, key=lambda triangle: -np.hypot.reduce(normals[triangle])):
        if first in taken:
            continue
        side, corners = [first], set(first)
        taken.add(first)
        for other in (across[edge] for triangle in side for edge in edges_of(triangle)):
            if other in taken or normals[other] @ normals[first] <= 0:
                continue
            if plane_through(vertices[list({*corners, *other})]).distance <= tolerance:
                side.append(other)
                corners.update(other)
                taken.add(other)
        sides.append(side)
    return sides


def _without_inner_vertices(
    vertices: Array, sides: list[list[Triangle]], tolerance: float
) -> list[Triangle]:
    """A vertex within a side, or on the border between two, is merged into a neighbour there."""
    side_of = {triangle: k for k, side in enumerate(sides) for triangle in side}
    normals = [sum(_normal(vertices, triangle) for triangle in side) for side in sides]
    around: dict[int, set[Triangle]] = defaultdict(set)
    for triangle in side_of:
        for corner in triangle:
            around[corner].add(triangle)

    def is_upright(triangle: Triangle, side: int) -> bool:
        """Neither flipped, nor so thin that rounding decides which way it faces."""
        base = np.ptp(vertices[list(triangle)], axis=0).max() * np.hypot.reduce(normals[side])
        return bool(_normal(vertices, triangle) @ normals[side] > 4 * tolerance * base)

    def merge(vertex: int, into: int) -> bool:
        old, lost = around[vertex], around[vertex] & around[into]
        shared = set().union(*old) & set().union(*around[into])
        if {side_of[t] for t in lost} != {side_of[t] for t in old} or len(shared) != 4:
            return False
        new = {
            (a, b, c): side_of[triangle]
            for triangle in old - lost
            for a, b, c in [[into if corner == vertex else corner for corner in triangle]]
        }
        if len(old) < 3 or not all(is_upright(*entry) for entry in new.items()):
            return False
        for triangle in list(old):
            del side_of[triangle]
            for corner in triangle:
                around[corner].remove(triangle)
        for triangle, side in new.items():
            side_of[triangle] = side
            for corner in triangle:
                around[corner].add(triangle)
        return True

    before = 0
    while before != len(side_of):
        before = len(side_of)
        for vertex in sorted(around):
            if len({side_of[triangle] for triangle in around[vertex]}) <= 2:
                neighbours = sorted(set().union(*around[vertex]) - {vertex})
                any(merge(vertex, neighbour) for neighbour in neighbours)
    return list(side_of)
