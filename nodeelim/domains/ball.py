"""The unit ball."""

from collections.abc import Sequence
from math import gamma, pi
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.domains.base import Domain, Level
from nodeelim.domains.gauss import gauss_jacobi, tensor
from nodeelim.domains.product import Product


class Ball(Domain):
    """The ball |x| <= 1, with the slack 1 - |x|^2. Its group is that of the cube [-1, 1]^d."""

    curvature = 2.0

    def __init__(self, dim: int) -> None:
        self.name = f"B{dim}"
        self.dim = dim
        self.volume = pi ** (dim / 2) / gamma(dim / 2 + 1)
        cube = Product((1,) * dim)
        self.generators = cube.generators
        self.symmetry_count = cube.symmetry_count
        unit = [tuple(row) for row in np.eye(dim + 1, dtype=int).tolist()]
        self.levels = tuple(
            Level(unit[j], unit[-1], tuple(range(dim - 1 - j)), True, tuple(range(j)))
            for j in reversed(range(dim))
        )

    def exact_volume(self) -> Any:
        from flint import arb

        half = arb(self.dim) / 2
        return arb.pi() ** half / (half + 1).gamma()

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        return 1 - (nodes * nodes).sum(axis=1, keepdims=True), -2 * nodes[:, None, :]

    def distance(self, nodes: Array) -> Array:
        return 1 - np.linalg.norm(nodes, axis=1)

    def is_kept_by(self, matrix: Array) -> bool:
        return bool((matrix.T @ matrix == np.eye(self.dim + 1)).all())

    def bulk_metric(self) -> Array:
        return 4 * np.eye(self.dim)

    def markers(self) -> Array:
        """The points -e_1, e_1, -e_2, e_2, and so on."""
        return np.kron(np.eye(self.dim), [[-1.0], [1.0]])

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        sphere = rng.normal(size=(count, self.dim + 1))
        return 0.999 * sphere[:, 1:] / np.linalg.norm(sphere, axis=1, keepdims=True)

    def parts(self) -> tuple[Domain, ...]:
        return (Ball(self.dim - 1),) if self.dim > 1 else ()

    def starting_rule(self, degree: int, parts: Sequence[Points]) -> Points:
        """A Gauss-Jacobi rule in x_1, times a scaled rule on the ball of one dimension less."""
        power = (self.dim - 1) / 2
        heights, weights = gauss_jacobi(degree, power, power)
        if not parts:
            return 2 * heights - 1, weights
        nodes, weights = tensor((2 * heights - 1, weights), parts[0])
        nodes[:, 1:] *= np.sqrt(1 - nodes[:, :1] ** 2)
        return nodes, weights

    def product_rule(self, degree: int) -> Points:
        return self.starting_rule(degree, [part.product_rule(degree) for part in self.parts()])
