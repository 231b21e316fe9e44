"""The pyramid 0 <= x_2, x_3 <= x_1 <= 1."""

from collections.abc import Sequence

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.domains.base import Domain
from nodeelim.domains.gauss import duffy
from nodeelim.domains.nested import ONE, Nested
from nodeelim.domains.product import Product


class Pyramid(Nested):
    """The cone with its apex at the origin over the unit square at x_1 = 1."""

    def __init__(self) -> None:
        super().__init__("pyramid", (ONE, 0, 0))
        self.generators = ((1, 2, 3, 0, 4), (0, 3, 2, 1, 4))
        self.symmetry_count = 8

    def parts(self) -> tuple[Domain, ...]:
        return (Product((1, 1)),)

    def starting_rule(self, degree: int, parts: Sequence[Points]) -> Points:
        return duffy(parts[0], degree)

    def markers(self) -> Array:
        """The corners of the base in turn, then the apex."""
        return np.array([[1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 0, 1], [0, 0, 0]], dtype=float)
