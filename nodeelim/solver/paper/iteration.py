"""Projections for a large Jacobian by a Krylov method, and the renewal of its preconditioner.

m_k is the projection onto null(J) of the unit vector of weight k, as in the paper's Section 3.
"""

from contextlib import suppress

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains.nested import Nested
from nodeelim.solver.paper import krylov
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.linear_algebra import Factorization, Projections
from nodeelim.solver.paper.preconditioner import METHODS, Preconditioner
from nodeelim.solver.paper.products import DenseJacobian
from nodeelim.solver.paper.sum_factorization import FactoredJacobian

ACCURACY = 1e-7  # relative error of a step
ROUGH_ACCURACY = 2e-2  # of a length |m_k| that only decides whether a predictor is formed
ROUGH_BLOCK = 2  # the number of such lengths that are computed together
ROUGH_MARGIN = 1 + ROUGH_ACCURACY
OLD_MARGIN = 1.1  # safety factor on a length from an earlier rule, if its node is unchanged
MOVE_MARGIN = 4  # its increase per 1 / degree that the node has moved; up to 3 has been observed

PATIENCE = 0.6  # one linear system may cost this fraction of a new preconditioner
FEWEST_ITERATIONS = 25  # but it is always allowed this many iterations
DIRECT_COST = 5  # the cost of a Factorization with its predictors, over that of a preconditioner


class Iteration(Projections):
    """Projections for the Jacobian at z. The `inherited` preconditioner is used while it is fast.

    A new one is computed by each of the METHODS in turn. If all fail, a Factorization is used.
    """

    def __init__(self, equations: Equations, z: Array, inherited: Preconditioner | None) -> None:
        self.count = equations.count
        self.batch = 1
        self._equations = equations
        self._z = z
        self._jacobian = _make_jacobian(equations, z)
        self._iterations = 0
        self._untried = list(METHODS)
        self._direct: Factorization | None = None
        self._is_measured = np.zeros(z.shape[1], bool)  # for each length |m_k|
        self.preconditioner: Preconditioner | None = None
        if inherited is not None and not inherited.is_worn_out():
            with suppress(np.linalg.LinAlgError):
                self.preconditioner = inherited.adapt_to(z)
        if self.preconditioner is None:
            self._renew_preconditioner()

    def _renew_preconditioner(self) -> None:
        self.preconditioner = None
        self._is_measured[:] = False
        while self._untried and self.preconditioner is None:
            self._equations.system.tally.factorizations += 1
            with suppress(np.linalg.LinAlgError):
                self.preconditioner = Preconditioner(self._equations, self._z, self._untried.pop(0))

    def _preconditioner_in_use(self) -> Preconditioner | None:
        """The preconditioner; None once a Factorization is cheaper, as when many solves fail."""
        if self.preconditioner and self._iterations < DIRECT_COST * self.preconditioner.cost:
            return self.preconditioner
        return None

    def _factorization(self) -> Factorization:
        if self._direct is None:
            jacobian = self._equations.jacobian(self._z)
            self._direct = Factorization(jacobian, self._equations.system.tally)
            self.batch = self._direct.batch
        return self._direct

    def nearest(self, points: Array, targets: Array) -> Array:
        return self._project(points, targets, ACCURACY)

    def _project(self, points: Array, targets: Array, accuracy: float) -> Array:
        if self._z.size == self.count:  # J x = r has only one solution
            points = 0 * points
        while preconditioner := self._preconditioner_in_use():
            most = max(int(PATIENCE * preconditioner.cost), FEWEST_ITERATIONS)
            result = krylov.project(self._jacobian, preconditioner, points, targets, accuracy, most)
            if result is not None:
                found, iterations = result
                self._iterations += iterations
                if targets.any():
                    preconditioner.history += (iterations,)
                return found
            self._renew_preconditioner()
        return self._factorization().nearest(points, targets)

    def null_product(self, m: Array, vector: Array, k: int) -> float:
        """The product m . v, taken as v_k, so that a predictor's w_k vanishes exactly."""
        return float(vector[0, k])

    def null_length_bounds(self, count: int) -> Array:
        """Estimates of |m_k| times an empirical margin. The benchmark `removals` tests them."""
        preconditioner = self._preconditioner_in_use()
        if preconditioner is None:
            self._is_measured[:] = True
            return self._factorization().null_length_bounds(count)
        before = preconditioner.measured_at
        moves = self._equations.system.degree * np.linalg.norm((self._z - before)[1:], axis=0)
        weight_changes = np.maximum(self._z[0] / before[0], before[0] / self._z[0])
        margins = OLD_MARGIN * weight_changes * (1 + MOVE_MARGIN * moves)
        return preconditioner.null_lengths * np.where(self._is_measured, ROUGH_MARGIN, margins)

    def tighten_bounds(self, nodes: Array) -> bool:
        if self._is_measured[nodes[0]]:
            return False
        if self._preconditioner_in_use():
            block = nodes[~self._is_measured[nodes]][:ROUGH_BLOCK]
            units = np.zeros((len(block), self._z.size))
            units[np.arange(len(block)), block] = 1
            found = self._project(units, np.zeros((len(block), self.count)), ROUGH_ACCURACY)
            self._is_measured[block] = True
            if self.preconditioner is not None:
                self.preconditioner.note_null_lengths(block, np.linalg.norm(found, axis=1))
        return True


def _make_jacobian(equations: Equations, z: Array) -> krylov.Jacobian:
    if isinstance(equations.domain, Nested):
        return FactoredJacobian(equations.domain, equations.system.degree, z, equations.volume)
    return DenseJacobian(equations.jacobian(z))
