"""How far a triangle rule is from Radon's rule, and from being symmetric."""

from collections.abc import Mapping
from itertools import permutations
from math import sqrt

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains.product import Product

TRIANGLE = Product((2,))
SEVEN_DIGITS = 1e-6  # how near to its images the paper's rule of degree 9 is
ROTATIONS = ((1, 2, 0), (2, 0, 1))
REFLECTIONS = tuple(set(permutations(range(3))) - {(0, 1, 2), *ROTATIONS})


def radon_rule() -> Array:
    """Radon's rule of degree 5 in closed form: rows (7, 3) of coordinates and weight."""
    points = [np.full(3, 1 / 3)]
    weights = [9 / 80]
    for root in (sqrt(15), -sqrt(15)):
        a = (6 + root) / 21
        points += [np.roll([a, a, 1 - 2 * a], k) for k in range(3)]
        weights += [(155 + root) / 2400] * 3
    return np.column_stack([TRIANGLE.cartesian(np.array(points)), weights])


def difference(first: Array, second: Array) -> float:
    """The largest difference of a coordinate or weight, once the nodes are paired."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    if len(first) != len(second):
        return np.inf
    apart = abs(first[:, None] - second[None]).max(axis=2)
    return float(apart[linear_sum_assignment(apart)].max())


def gaps(table: Array) -> dict[str, float]:
    """The differences of rows (n, 3) from Radon's rule and from their own images."""

    def from_image(order: tuple[int, ...]) -> float:
        nodes = TRIANGLE.cartesian(TRIANGLE.barycentric(table[:, :2])[:, order])
        return difference(table, np.column_stack([nodes, table[:, 2]]))

    mirrored = list(map(from_image, REFLECTIONS))
    return {
        "radon_gap": difference(table, radon_rule()),
        "rotation_gap": max(map(from_image, ROTATIONS)),
        "least_reflection_gap": min(mirrored),
        "reflection_gap": max(mirrored),
    }


def from_its_images(found: Mapping[str, float]) -> float:
    """How far a rule is from being fully symmetric, given its `gaps`."""
    return max(found["rotation_gap"], found["reflection_gap"])
