"""The moment system linearized at one point, in coordinates that make it well conditioned."""

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from nodeelim.common.arrays import Array
from nodeelim.solver.fast import geometry
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

CALL_WORK = 2e6  # the interpreter's share of one kernel call, as operations
MEMORY_BOUND = 12  # operations that syrk does in the time of one in a matrix-vector product


class Linearization:
    """J, the Cholesky factor of J J^T + mu I, and the map from a step back to orbits."""

    def __init__(
        self, system: MomentSystem, orbits: Orbits, strength: float, dtype: DTypeLike
    ) -> None:
        self.system, self.orbits = system, orbits
        spacing, mean_weight = (system.degree + system.dim) ** -2.0, 1 / orbits.node_count
        self._ranges = TUNING.face_range * spacing, TUNING.weight_range * mean_weight
        stiffness = (max(system.degree, 1) / TUNING.reach / 2) ** 2
        floors = TUNING.face_floor * spacing, TUNING.weight_floor * mean_weight
        self.slack, self.normals = system.domain.faces(orbits.nodes)
        self.units, self.frames, self.gradient = geometry.local_frames(
            self.slack,
            self.normals,
            orbits.weights,
            orbits.sizes,
            orbits.projectors,
            system.bulk_metric(orbits.nodes),
            system.domain.curvature,
            (stiffness, *floors, *self._ranges),
            strength,
        )
        directions = self.frames * (orbits.weights / self.units)[:, None, None]
        self.jacobian = system.basis.jacobian(orbits.nodes, self.units, directions, dtype)
        self._syrk, self._trsv, self._trsm, self._gemv = get_blas_funcs(
            ("syrk", "trsv", "trsm", "gemv"), dtype=dtype
        )
        self._gram = self._form_gram()
        self.least_damping = 20 * float(np.finfo(self.jacobian.dtype).eps)
        rows, columns = self.jacobian.shape
        self._charge(columns * (rows * rows + system.basis.column_cost) + 3 * CALL_WORK)

    def _form_gram(self) -> Array:
        return self._syrk(1.0, self.jacobian.T, trans=1, lower=1)

    def _charge(self, operations: float) -> None:
        self.system.tally.work += operations * self.jacobian.itemsize / 4

    def factor(self, damping: float) -> float:
        """Factor J J^T + damping I, raising the damping until that works. Returns the one used."""
        potrf = get_lapack_funcs("potrf", dtype=self._gram.dtype)
        size = len(self._gram)
        damping = max(damping, self.least_damping)
        while np.isfinite(damping):
            matrix = self._gram.copy(order="F")
            matrix.ravel(order="F")[:: size + 1] += damping
            self._factor, failed = potrf(matrix, lower=1, overwrite_a=1, clean=0)
            self.system.tally.factorizations += 1
            self._charge(0.6 * size**3 + 100 * size**2 + CALL_WORK)
            if not failed:
                break
            damping *= 10
        return damping

    def multipliers(self, residual: Array) -> Array:
        """(J J^T + mu I)^-1 residual."""
        half = self._trsv(self._factor, residual, lower=1)
        return self._trsv(self._factor, half, lower=1, trans=1, overwrite_x=1)

    def pull_back(self, multipliers: Array) -> Array:
        """J^T multipliers."""
        return self._gemv(1.0, self.jacobian.T, multipliers)

    def push_forward(self, step: Array) -> Array:
        """J step."""
        return self._gemv(1.0, self.jacobian.T, step, trans=1)

    def null_projector(self, columns: Array) -> Array:
        """The block of the projector onto null(J) for the given columns."""
        whitened = self._trsm(1.0, self._factor, self.jacobian[:, columns], lower=1)
        self._charge(2 * len(columns) * len(whitened) ** 2 + 3 * CALL_WORK)
        return np.eye(len(columns)) - whitened.T @ whitened

    def take(self, step: Array) -> tuple[Orbits, Array]:
        """The orbits after a step (N,), and their residual (M,)."""
        nodes, weights = geometry.advance(
            self.orbits.nodes,
            self.orbits.weights,
            self.units,
            self.frames,
            self.slack,
            self.normals,
            self.system.domain.curvature,
            TUNING.keep,
            step,
        )
        evaluation = len(weights) * self.system.basis.column_cost
        self.system.tally.work += 2 * MEMORY_BOUND * self.jacobian.size + evaluation + CALL_WORK
        return self.orbits.moved(nodes, weights), self.system.residual(nodes, weights)

    def barrier(self, orbits: Orbits) -> float:
        """The penalty whose gradient is `gradient`; infinite outside the domain."""
        slack = self.slack if orbits is self.orbits else self.system.domain.faces(orbits.nodes)[0]
        return geometry.barrier(slack, orbits.weights, orbits.sizes, *self._ranges)
