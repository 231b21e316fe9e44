"""A user's simple polygon, convex or not."""

from fractions import Fraction
from math import lcm

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.frame import FLAT, rational
from nodeelim.domains.triangulated import Triangulated

Point = tuple[int, int]


class Polygon(Triangulated):
    """A slack is the distance to an edge. That is convex, so its tangent keeps a node inside."""

    name = "polygon"

    def __init__(self, outline: Array) -> None:
        exact = rational(outline)
        scale = lcm(*(x.denominator for x in exact.ravel()))
        corners = _corners([(int(x * scale), int(y * scale)) for x, y in exact])
        vertices = rational(corners) / Fraction(scale)
        _refuse_crossings(corners, vertices.astype(float))
        super().__init__({"polygon": outline.tolist()}, vertices, _clip_ears(corners))
        self._starts = self.vertices.astype(float)
        self._edges = np.roll(self._starts, -1, axis=0) - self._starts

    def _from_edges(self, nodes: Array) -> Array:
        offsets = nodes[:, None] - self._starts
        lengths = np.maximum((self._edges**2).sum(axis=1), 1e-300)
        along = ((offsets * self._edges).sum(axis=2) / lengths).clip(0, 1)
        return offsets - along[:, :, None] * self._edges

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        away = self._from_edges(nodes)
        slack = np.linalg.norm(away, axis=2)
        return slack, away / np.maximum(slack, 1e-300)[:, :, None]

    def distance(self, nodes: Array) -> Array:
        start = self._starts - nodes[:, None]
        end = start + self._edges
        cross = start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0]
        inside = abs(np.arctan2(cross, (start * end).sum(axis=2)).sum(axis=1)) > np.pi
        return np.where(inside, 1, -1) * np.linalg.norm(self._from_edges(nodes), axis=2).min(axis=1)


def _turn(a: Point, b: Point, c: Point) -> int:
    """1 for a left turn, -1 for a right turn, 0 on a line."""
    cross = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    return (cross > 0) - (cross < 0)


def _with_neighbours(points: list[Point]) -> list[tuple[Point, Point, Point]]:
    return [(points[k - 1], point, points[(k + 1) % len(points)]) for k, point in enumerate(points)]


def _corners(points: list[Point]) -> list[Point]:
    """Anticlockwise, without repeated points and without points in the middle of an edge."""
    points = [point for before, point, _ in _with_neighbours(points) if point != before]
    triples = _with_neighbours(points)
    corners = [b for a, b, c in triples if _turn(a, b, c)]
    if len(corners) < 3 and not any(_turn(points[0], points[1], point) for point in points):
        raise InputError(FLAT)
    if any(not _turn(a, b, c) and not min(a, c) < b < max(a, c) for a, b, c in triples):
        raise InputError("the polygon crosses itself: an edge doubles back along the one before")
    lowest = min(_with_neighbours(corners), key=lambda triple: triple[1])
    return corners if _turn(*lowest) > 0 else corners[::-1]


def _refuse_crossings(corners: list[Point], shown: Array) -> None:
    ends = np.roll(shown, -1, axis=0)
    low, high = np.minimum(shown, ends), np.maximum(shown, ends)
    boxes_meet = ((low[:, None] <= high) & (high[:, None] >= low)).all(axis=2)
    count = len(corners)
    for i, j in np.argwhere(np.triu(boxes_meet, 2)).tolist():
        a, b, c, d = corners[i], corners[i + 1], corners[j], corners[(j + 1) % count]
        meet = _turn(a, b, c) * _turn(a, b, d) <= 0 and _turn(c, d, a) * _turn(c, d, b) <= 0
        if meet and j - i < count - 1:
            raise InputError(
                f"the polygon crosses itself: the edge from {shown[i].tolist()} to "
                f"{ends[i].tolist()} meets the edge from {shown[j].tolist()} to {ends[j].tolist()}"
            )


def _clip_ears(corners: list[Point]) -> list[tuple[int, int, int]]:
    ring = list(range(len(corners)))
    # An ear that holds any remaining corner holds one that was reflex to begin with.
    reflex = {b for a, b, c in _with_neighbours(corners) if _turn(a, b, c) < 0}
    triangles = []
    place = 0
    while len(ring) > 2:
        place %= len(ring)
        ear = ring[place - 1], ring[place], ring[(place + 1) % len(ring)]
        a, b, c = (corners[k] for k in ear)
        sides = ((_turn(a, b, p), _turn(b, c, p), _turn(c, a, p)) for p in reflex - {a, b, c})
        turn = _turn(a, b, c)
        if turn == 0 or (turn > 0 and all(-1 in side for side in sides)):
            triangles += [ear] * turn
            reflex.discard(b)
            del ring[place]
        place += 1
    return triangles
