"""The projections that the paper computes from J = LQ, without forming Q.

Q = L^-1 J, and L is the Cholesky factor of J J^T. Iterative refinement recovers the digits lost by
forming J J^T, and also works with the L of a nearby J. If it converges too slowly, the next more
accurate factor is used: first the nearby one, then Cholesky's, then Householder's.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy.linalg import blas, lapack

from nodeelim.common.arrays import Array
from nodeelim.solver.paper.products import times, transposed_times
from nodeelim.solver.system import Tally

ACCURACY = 1e-10  # refinement ends with a relative correction below this
CONTRACTION = 0.1  # a correction must be this much smaller than the last, or L is too poor
ROUNDING = 1e-14  # the rounding error of a projection, relative to the projected vector
LENGTH_ACCURACY = 1e-7  # of an L from which squared lengths in the null space are read
PANEL = 96  # reflections applied at a time
NEARBY, CHOLESKY, HOUSEHOLDER = range(3)


class Projections(ABC):
    """The operations that Algorithms 2 and 3 perform with J = LQ, for J (M, N) with M <= N.

    Any method may raise LinAlgError if J is singular.
    """

    #: M, the number of equations.
    count: int
    #: How many predictors are best formed in one call.
    batch: int

    @abstractmethod
    def nearest(self, points: Array, targets: Array) -> Array:
        """For each row of `points` (k, N), the nearest x with J x = that row of `targets`."""

    @abstractmethod
    def null_length_bounds(self, count: int) -> Array:
        """Upper bounds on |(I - Q^T Q) e_k| for the `count` weights k."""

    def tighten_bounds(self, nodes: Array) -> bool:
        """Lower the bound for the first of `nodes`, and perhaps others. False if it is tight."""
        return False

    def null_product(self, m: Array, vector: Array, k: int) -> float:
        """m . v, for m = (I - Q^T Q) e_k and a vector v in the null space, in the shape of z."""
        return float((m * vector).sum())

    def onto_null_space(self, vectors: Array) -> Array:
        """(I - Q^T Q) v for each row v."""
        return self.nearest(vectors, np.zeros((len(vectors), self.count)))


class Factorization(Projections):
    """Projections from factors in double precision. `nearby` is the L of a nearby Jacobian."""

    batch = 12

    def __init__(self, jacobian: Array, tally: Tally, nearby: Array | None = None) -> None:
        self.jacobian = jacobian
        self.count = len(jacobian)
        self._tally = tally
        self.kind = NEARBY
        if nearby is None:
            self._improve()
        else:
            self.lower = nearby

    def _improve(self) -> None:
        self._tally.factorizations += 1
        self.kind += 1
        if self.kind == CHOLESKY:
            gram = blas.dsyrk(1.0, self.jacobian.T, trans=1, lower=1)
            self.lower, failed = lapack.dpotrf(gram, lower=1, overwrite_a=1, clean=0)
            if failed:
                self._improve()
        else:
            size = len(self.jacobian)
            self._reflections = lapack.dgeqrt(min(PANEL, size), self.jacobian.T)[:2]
            self.lower = np.asfortranarray(self._reflections[0][:size].T)
            if not abs(self.lower.diagonal()).min() > 0:
                raise np.linalg.LinAlgError("the Jacobian is singular")

    def _correction(self, points: Array, targets: Array) -> Array:
        """Q^T L^-1 (target - J point), for each row."""
        if len(points) > 2:
            misfit = targets.T - blas.dgemm(1.0, self.jacobian.T, points.T, trans_a=1)
            multipliers = lapack.dpotrs(self.lower, misfit, lower=1)[0]
            return blas.dgemm(1.0, self.jacobian.T, multipliers).T
        multipliers = targets - times(self.jacobian, points)
        for row in multipliers:
            row[:] = blas.dtrsv(self.lower, blas.dtrsv(self.lower, row, lower=1), lower=1, trans=1)
        return transposed_times(self.jacobian, multipliers)

    def nearest(self, points: Array, targets: Array) -> Array:
        noise = ROUNDING * np.linalg.norm(points, axis=1)
        while self.kind != HOUSEHOLDER:
            found = points + self._correction(points, targets)
            previous = np.inf
            while True:
                correction = self._correction(found, targets)
                found += correction
                scale = np.linalg.norm(found, axis=1) + noise / ACCURACY + 1e-300
                change = (np.linalg.norm(correction, axis=1) / scale).max()
                if change < ACCURACY:
                    return found
                if not change < CONTRACTION * min(previous, 1):
                    break
                previous = change
            self._improve()
        turned = lapack.dgemqrt(*self._reflections, points.T, trans="T")[0]
        turned[: len(self.jacobian)] = blas.dtrsm(1.0, self.lower, targets.T, lower=1)
        return lapack.dgemqrt(*self._reflections, turned)[0].T

    def null_length_bounds(self, count: int) -> Array:
        while (error := self._error()) > LENGTH_ACCURACY and self.kind != HOUSEHOLDER:
            self._improve()
        q_columns = blas.dtrsm(
            1.0, self.lower, self.jacobian[:, :count].T, side=1, lower=1, trans_a=1
        )
        squares = 1 - np.einsum("km,km->k", q_columns, q_columns)
        return np.sqrt(np.fmin(np.maximum(squares, 0) + 2 * error + ROUNDING, 1))

    def _error(self) -> float:
        """About |Q Q^T - I| for Q = L^-1 J, from three steps of the power method."""
        vector = np.cos(np.arange(len(self.jacobian)) ** 2.0)
        for _ in range(3):
            vector /= np.linalg.norm(vector) + 1e-300
            back = blas.dtrsv(self.lower, vector, lower=1, trans=1)
            image = blas.dgemv(1.0, self.jacobian.T, back)
            image = blas.dgemv(1.0, self.jacobian.T, image, trans=1)
            vector = blas.dtrsv(self.lower, image, lower=1) - vector
        return float(np.linalg.norm(vector))
