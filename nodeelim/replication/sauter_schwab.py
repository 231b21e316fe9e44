"""The integral of a kernel k(|x - y|) over two triangles that touch, as a smooth one over C4.

The transforms are those of Sauter and Schwab, Boundary Element Methods, Section 5.2. A pair of
triangles is an array (2, 3, 3): triangle, vertex, axis. The vertices that they share come first.
A point (x1, x2) of T2 stands for v0 + x1 (v1 - v0) + x2 (v2 - v1).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array, Points

WAVE_NUMBER = 2.0
JITTER = 0.15  # how far each coordinate of a unit triangle's vertices is moved at random

#: A part of T2xT2, as the image of nodes of C4: x1, x2, y1, y2, and the Jacobian.
Region = tuple[Array, Array, Array, Array, Array]


def _same_triangle(xi: Array, a: Array, b: Array, c: Array) -> list[Region]:
    jacobian = xi**3 * a**2 * b
    regions = [
        (xi, xi * (1 - a + a * b), xi * (1 - a * b * c), xi * (1 - a), jacobian),
        (xi, xi * a * (1 - b + b * c), xi * (1 - a * b), xi * a * (1 - b), jacobian),
        (xi * (1 - a * b * c), xi * a * (1 - b * c), xi, xi * a * (1 - b), jacobian),
    ]
    return regions + [_swapped(region) for region in regions]


def _common_edge(xi: Array, a: Array, b: Array, c: Array) -> list[Region]:
    jacobian = xi**3 * a**2 * b
    return [
        (xi, xi * a * c, xi * (1 - a * b), xi * a * (1 - b), xi**3 * a**2),
        (xi, xi * a, xi * (1 - a * b * c), xi * a * b * (1 - c), jacobian),
        (xi * (1 - a * b), xi * a * (1 - b), xi, xi * a * b * c, jacobian),
        (xi * (1 - a * b * c), xi * a * b * (1 - c), xi, xi * a, jacobian),
        (xi * (1 - a * b * c), xi * a * (1 - b * c), xi, xi * a * b, jacobian),
    ]


def _common_vertex(xi: Array, a: Array, b: Array, c: Array) -> list[Region]:
    region = xi, xi * a, xi * b, xi * b * c, xi**3 * b
    return [region, _swapped(region)]


def _swapped(region: Region) -> Region:
    x1, x2, y1, y2, jacobian = region
    return y1, y2, x1, x2, jacobian


class Contact(NamedTuple):
    """One way in which two triangles touch."""

    regions: Callable[[Array, Array, Array, Array], list[Region]]
    #: The two axes of C4 that form the Duffy map of a triangle, so that a rule on T2xC2 applies.
    duffy_axes: tuple[int, int]
    #: For each axis, the power of its variable that remains of the Jacobian in every region after
    #: division by |x - y|. A Gauss-Jacobi rule takes it as its weight.
    powers: tuple[int, int, int, int]


SAME = "same triangle"
EDGE = "common edge"
VERTEX = "common vertex"
CONTACTS = {
    SAME: Contact(_same_triangle, (0, 1), (2, 1, 0, 0)),
    EDGE: Contact(_common_edge, (0, 1), (2, 1, 0, 0)),
    VERTEX: Contact(_common_vertex, (2, 3), (2, 0, 1, 0)),
}
KERNELS: dict[str, Callable[[Array], Array]] = {
    "Laplace": lambda r: 1 / r,
    "Helmholtz": lambda r: np.exp(1j * WAVE_NUMBER * r) / r,
}


def integrals(contact: str, kernel: Callable[[Array], Array], pairs: Array, rule: Points) -> Array:
    """The integral over each of the `pairs`, by one rule on C4 for all regions."""
    nodes, weights = rule
    edges = np.diff(pairs, axis=2)
    twice_the_areas = np.linalg.norm(np.cross(edges[:, :, 0], edges[:, :, 1]), axis=2)
    slopes = np.concatenate([edges[:, 0], -edges[:, 1]], axis=1).swapaxes(1, 2)
    total = np.zeros(len(pairs))
    for *coordinates, jacobian in CONTACTS[contact].regions(*nodes.T):
        differences = slopes @ np.array(coordinates)
        distances = np.sqrt((differences * differences).sum(axis=1))
        total = total + kernel(distances) @ (jacobian * weights)
    return total * twice_the_areas.prod(axis=1)


def onto_the_cube(contact: str, rule: Points) -> Points:
    """A rule on T2xC2 as one on C4, by undoing Duffy's map on the axes where the contact has it."""
    nodes, weights = rule
    first, second = CONTACTS[contact].duffy_axes
    others = [axis for axis in range(4) if axis not in (first, second)]
    mapped = np.empty_like(nodes)
    mapped[:, first] = nodes[:, 0]
    mapped[:, second] = nodes[:, 1] / nodes[:, 0]
    mapped[:, others] = nodes[:, 2:]
    return mapped, weights / nodes[:, 0]


def random_pairs(contact: str, count: int, rng: np.random.Generator) -> Array:
    """Pairs (count, 2, 3, 3) as in a shape-regular mesh: nearly equilateral, with edges near 1.

    A second triangle lies across the edge or the vertex, and is folded up by 0 to 90 degrees.
    """
    height = np.sqrt(3) / 2
    first = np.array([[0, 0, 0], [1, 0, 0], [0.5, height, 0]])
    across_the_edge = [0.5, -height, 0]
    beside_that = [-0.5, -height, 0]
    second = {
        SAME: first,
        EDGE: np.array([first[0], first[1], across_the_edge]),
        VERTEX: np.array([first[0], beside_that, across_the_edge]),
    }[contact]
    shared = {SAME: 3, EDGE: 2, VERTEX: 1}[contact]

    pairs = np.tile([first, second], (count, 1, 1, 1))
    pairs[..., :2] += rng.uniform(-JITTER, JITTER, (count, 2, 3, 2))
    angles = rng.uniform(0, np.pi / 2, (count, 1))
    pairs[:, 1, :, 2] = -np.sin(angles) * pairs[:, 1, :, 1]
    pairs[:, 1, :, 1] *= np.cos(angles)
    pairs[:, 1, :shared] = pairs[:, 0, :shared]
    return pairs
