"""What the corrector asks of a moment system, in two forms with the same four methods.

On a named domain all is plain arrays, so the corrector runs as compiled code. On a shape or a
measure the same corrector runs in the interpreter.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from nodeelim.basis import packed
from nodeelim.basis.packed import Packed
from nodeelim.common.arrays import Array
from nodeelim.common.jit import compiled_as, kernel
from nodeelim.domains.measure import Measure
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.invariants import InvariantBasis


@kernel
def _quadric_faces(
    normals: Array, offsets: Array, curvature: float, nodes: Array
) -> tuple[Array, Array]:
    faces, dim = normals.shape
    slack, gradients = np.empty((len(nodes), faces)), np.empty((len(nodes), faces, dim))
    for k in range(len(nodes)):
        for face in range(faces):
            slack[k, face] = offsets[face]
            for c in range(dim):
                slack[k, face] += (normals[face, c] - curvature / 2 * nodes[k, c]) * nodes[k, c]
                gradients[k, face, c] = normals[face, c] - curvature * nodes[k, c]
    return slack, gradients


class Compiled(NamedTuple):
    """The faces are given by their slacks and gradients at the origin."""

    basis: Packed
    offsets: Array
    normals: Array
    bulk_metric: Array
    curvature: float
    degree: int
    least_damping: float

    def residual(self, nodes: Array, weights: Array) -> Array:
        basis = self.basis
        sums = packed.weighted_sums(
            basis.links, basis.factors, basis.forms, basis.rows, basis.exact, nodes, weights
        )
        sums[0] -= 1
        return sums

    def jacobian(self, nodes: Array, scale: Array, directions: Array) -> Array:
        return packed.jacobian(self.basis, nodes, scale, directions)

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        return _quadric_faces(self.normals, self.offsets, self.curvature, nodes)

    def bulk(self, nodes: Array) -> Array:
        return self.bulk_metric


class Interpreted:
    def __init__(self, system: MomentSystem, dtype: DTypeLike, least_damping: float) -> None:
        self.residual, self.faces = system.residual, system.domain.faces
        self.bulk = system.measured_bulk
        self.curvature, self.degree = system.domain.curvature, system.degree
        self.least_damping, self._system, self._dtype = least_damping, system, dtype

    def jacobian(self, nodes: Array, scale: Array, directions: Array) -> Array:
        return self._system.basis.jacobian(nodes, scale, directions, self._dtype)


Problem = Compiled | Interpreted


def residual_at(problem: Problem, nodes: Array, weights: Array) -> Array:
    return problem.residual(nodes, weights)


def jacobian_at(problem: Problem, nodes: Array, scale: Array, directions: Array) -> Array:
    return problem.jacobian(nodes, scale, directions)


def faces_at(problem: Problem, nodes: Array) -> tuple[Array, Array]:
    return problem.faces(nodes)


def bulk_at(problem: Problem, nodes: Array) -> Array:
    return problem.bulk(nodes)


# numba calls no methods of a tuple, so kernels reach them through these four functions.
compiled_as(residual_at)(Compiled.residual)
compiled_as(jacobian_at)(Compiled.jacobian)
compiled_as(faces_at)(Compiled.faces)
compiled_as(bulk_at)(Compiled.bulk)


def _fineness(system: MomentSystem) -> float:
    """In the tail of a decaying measure, the neighbours of a missing node hide most of the
    residual that it leaves. Residuals must then be smaller by this factor."""
    if system.domain.levels:
        return 1.0
    share = system.lightest_weight / TUNING.usual_lightest
    if isinstance(system.domain, Measure):  # its tail goes on beyond the lightest point drawn
        share **= 2
    return min(max(share, 1e-7), 1)


def rough_tolerance(system: MomentSystem) -> float:
    """Well below the residual of a missing node, which is about the root of its weight."""
    return TUNING.rough * _fineness(system) / system.domain.n_opt(system.degree) ** 0.5


def problem_of(system: MomentSystem, precise: bool = False) -> Problem:
    """The residual is always in double precision. J is in single, where that is enough."""
    dtype = np.dtype("f8" if precise or _fineness(system) < TUNING.least_single else "f4")
    least_damping = 20 * float(np.finfo(dtype).eps)
    if not isinstance(system.basis, InvariantBasis):
        return Interpreted(system, dtype, least_damping)
    domain = system.domain
    (offsets,), (normals,) = domain.faces(np.zeros((1, domain.dim)))
    geometry = offsets, normals, domain.bulk_metric()[None], domain.curvature
    return Compiled(system.basis.packed[dtype], *geometry, system.degree, least_damping)
