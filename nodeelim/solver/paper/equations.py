"""The moment equations in the paper's unknowns.

z has the shape (d + 1, n): the weights, then each coordinate. Flattened, it is the paper's z in
the order of the Jacobian's columns.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.common.indices import multi_indices
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.system import MomentSystem

if TYPE_CHECKING:
    from nodeelim.solver.paper.iteration import Iteration


class Equations:
    """The residual f and the Jacobian J of a moment system, with the settings `reading`.

    The settings fix the scale of the weights, which affects the Euclidean norm and so every step.
    """

    def __init__(self, system: MomentSystem, reading: Reading) -> None:
        self.system = system
        self.domain = system.domain
        self.reading = reading
        self.count = system.equations
        self.volume = system.domain.working_volume if reading.true_volume else 1.0
        #: The latest projections of a large system, whose preconditioners `factoring.py` reuses.
        self.at_rule: Iteration | None = None
        self.at_iterate: Iteration | None = None

    def forget_factors(self) -> None:
        """Discard the preconditioners, so that the next removal depends on its rule alone."""
        self.at_rule = self.at_iterate = None

    def pack(self, nodes: Array, weights: Array) -> Array:
        """The unknowns z, from nodes (n, d) and weights (n,) that sum to 1."""
        return np.vstack([weights * self.volume, nodes.T])

    def unpack(self, z: Array) -> Points:
        """The inverse of `pack`."""
        return z[1:].T.copy(), z[0] / self.volume

    def residual(self, z: Array) -> Array:
        """The residual f (M,), in the basis that is orthonormal at unit volume."""
        return self.system.residual(*self.unpack(z))

    def jacobian(self, z: Array, precision: type[np.floating] = np.float64) -> Array:
        """The Jacobian J (M, N) of the residual with respect to z."""
        directions = z[0][:, None, None] * np.eye(self.domain.dim)
        scale = np.full(z.shape[1], 1 / self.volume)
        return self.system.basis.jacobian(z[1:].T.copy(), scale, directions, precision)

    def distance(self, z: Array) -> float:
        """The least distance of a node from the boundary."""
        return float(self.domain.distance(z[1:].T).min())

    def monomial_error(self, z: Array) -> float:
        """The largest error of a monomial: the authors' test of convergence, which we only log."""
        return float(abs(self._monomial_sums(z) - self._monomial_integrals).max())

    @cached_property
    def _monomial_integrals(self) -> Array:
        return self._monomial_sums(self.pack(*self.domain.product_rule(self.system.degree)))

    def _monomial_sums(self, z: Array) -> Array:
        degree = self.system.degree
        powers = z[1:, None] ** np.arange(degree + 1)[:, None]
        exponents = np.array(multi_indices(self.domain.dim - 1, degree), dtype=int)
        terms = np.tile(z[0], (len(exponents), 1))
        for table, column in zip(powers[1:], exponents.T, strict=True):
            terms *= table[column]
        return (terms @ powers[0].T)[exponents.sum(axis=1)[:, None] + range(degree + 1) <= degree]
