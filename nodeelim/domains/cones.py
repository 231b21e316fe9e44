"""Exact polyhedral computations, by the double description method on integers.

Floating-point hull and LP codes decide by tolerances, and so misjudge thin or distant shapes.
"""

from collections.abc import Sequence
from functools import cache
from math import gcd, lcm
from operator import mul

from flint import fmpq

from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_SHAPE_ROWS

Vector = tuple[int, ...]
TOO_COMPLEX = f"the shape has more than {MAX_SHAPE_ROWS} vertices, faces or simplices"


def integral(row: Sequence[fmpq]) -> Vector:
    """The positive multiple of `row` with coprime integer entries."""
    scale = lcm(*(int(x.denominator) for x in row))
    return reduced([int(x * scale) for x in row])


def dot(a: Vector, b: Vector) -> int:
    return sum(map(mul, a, b))


def reduced(vector: Sequence[int]) -> Vector:
    divisor = gcd(*vector) or 1
    return tuple(x // divisor for x in vector)


def _cancel(row: Vector, vector: Vector, pivot: Vector) -> Vector:
    """`vector`, shifted along `pivot` onto the plane of `row`. Needs row . pivot > 0."""
    a = dot(row, pivot)
    b = dot(row, vector)
    return reduced([a * v - b * p for v, p in zip(vector, pivot, strict=True)])


def cone_generators(rows: Sequence[Vector]) -> tuple[list[Vector], list[Vector]]:
    """The extreme rays and the lines of the cone {y : row . y >= 0 for every row}."""
    size = len(rows[0])
    lines = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    rays: dict[Vector, int] = {}  # with the rows that each lies on, as bits
    for number, row in enumerate(rows):
        bit = 1 << number
        pivot = next((line for line in lines if dot(row, line)), None)
        if pivot is not None:
            lines.remove(pivot)
            pivot = pivot if dot(row, pivot) > 0 else tuple(-x for x in pivot)
            lines = [_cancel(row, line, pivot) for line in lines]
            rays = {_cancel(row, ray, pivot): on | bit for ray, on in rays.items()}
            rays[pivot] = bit - 1
            continue
        sides = {ray: dot(row, ray) for ray in rays}
        kept = {ray: on if sides[ray] else on | bit for ray, on in rays.items() if sides[ray] >= 0}
        inside = [(ray, on) for ray, on in rays.items() if sides[ray] > 0]
        least_shared = size - len(lines) - 2  # rows, on which two neighbouring rays both lie
        for outer, on_outer in ((ray, on) for ray, on in rays.items() if sides[ray] < 0):
            for inner, on_inner in inside:
                common = on_inner & on_outer
                near = common.bit_count() >= least_shared
                if near and [on & common for on in rays.values()].count(common) == 2:
                    kept[_cancel(row, outer, inner)] = common | bit
            if len(kept) > MAX_SHAPE_ROWS:
                raise InputError(TOO_COMPLEX)
        rays = kept
    return list(rays), lines


def maximal(sets: Sequence[int]) -> list[int]:
    """The distinct bit sets that no other contains."""
    found: list[int] = []
    for candidate in sorted(set(sets), key=lambda bits: (-bits.bit_count(), bits)):
        if not any(candidate & other == candidate for other in found):
            found.append(candidate)
    return found


def triangulate(facets: Sequence[int], vertex_count: int) -> list[tuple[int, ...]]:
    """Simplices that fill a polytope whose facets are given as bit sets of vertices."""

    @cache
    def fill(face: int) -> list[tuple[int, ...]]:
        apex = face.bit_length() - 1
        if face == 1 << apex:
            return [(apex,)]
        sides = maximal([face & facet for facet in facets if face & facet != face])
        cells = [(apex, *cell) for side in sides if not side >> apex for cell in fill(side)]
        if len(cells) > MAX_SHAPE_ROWS:
            raise InputError(TOO_COMPLEX)
        return cells

    return fill((1 << vertex_count) - 1)
