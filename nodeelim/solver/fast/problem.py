"""A moment system as named tuples of arrays, which the compiled corrector can take."""

from typing import NamedTuple

import numpy as np

from nodeelim.basis import packed, stieltjes_kernels
from nodeelim.basis.packed import Packed
from nodeelim.basis.stieltjes_kernels import CompiledBasis, Recurrence
from nodeelim.common.arrays import Array
from nodeelim.common.jit import compiled_method, kernel
from nodeelim.domains.measure import Measure
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.fast.walls import Walls, distance_faces, quadric_faces, walls_of
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.invariants import InvariantBasis


class OnNamedDomain(NamedTuple):
    """The moment system of a named domain, whose basis is known in closed form."""

    basis: Packed
    walls: Walls
    bulk_metric: Array
    degree: int
    least_damping: float

    def residual(self, nodes: Array, weights: Array) -> Array:
        basis = self.basis
        sums = packed.weighted_sums(
            basis.links, basis.factors, basis.forms, basis.rows, basis.exact, nodes, weights
        )
        sums[0] -= 1
        return sums

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        return quadric_faces(self.walls, nodes)

    def prepare(self, nodes: Array) -> tuple[Array, Array]:
        return self.bulk_metric, nodes

    def jacobian(self, prepared: Array, scale: Array, directions: Array) -> Array:
        return packed.jacobian(self.basis, prepared, scale, directions)


class OnShape(NamedTuple):
    """The moment system of a shape or a measure, with a Stieltjes basis."""

    basis: Recurrence
    walls: Walls
    bulk_metric: Array
    degree: int
    least_damping: float
    precision: Array  # empty, of the Jacobian's type

    def residual(self, nodes: Array, weights: Array) -> Array:
        return _residual(self.basis, nodes, weights)

    def faces(self, nodes: Array) -> tuple[Array, Array]:
        if len(self.walls.pieces):
            return distance_faces(self.walls, nodes)
        return quadric_faces(self.walls, nodes)

    def prepare(self, nodes: Array) -> tuple[Array, Array]:
        slopes = stieltjes_kernels.evaluate(self.basis, nodes, True)
        return _measured_bulk(slopes, self.bulk_metric[0], self.degree), slopes

    def jacobian(self, prepared: Array, scale: Array, directions: Array) -> Array:
        out = np.empty(prepared.shape, self.precision.dtype)
        stieltjes_kernels.turn(prepared, scale, directions, out)
        return out


Problem = OnNamedDomain | OnShape


# numba cannot call a tuple's methods, so compiled code calls them through these four functions.
@compiled_method("residual")
def residual_at(problem: Problem, nodes: Array, weights: Array) -> Array:
    return problem.residual(nodes, weights)


@compiled_method("faces")
def faces_at(problem: Problem, nodes: Array) -> tuple[Array, Array]:
    return problem.faces(nodes)


@compiled_method("prepare")
def prepare_at(problem: Problem, nodes: Array) -> tuple[Array, Array]:
    """The part of the metric that does not depend on the faces, (n, d, d) or (1, d, d) for all
    nodes; and the argument `prepared` of `jacobian_at`."""
    return problem.prepare(nodes)


@compiled_method("jacobian")
def jacobian_at(problem: Problem, prepared: Array, scale: Array, directions: Array) -> Array:
    return problem.jacobian(prepared, scale, directions)


@kernel
def _residual(basis: Recurrence, nodes: Array, weights: Array) -> Array:
    values = stieltjes_kernels.evaluate(basis, nodes, False)
    residual = np.empty(len(values))
    for i in range(len(values)):
        total = 0.0
        for k in range(len(weights)):
            total += values[i, k] * weights[k]
        residual[i] = total - basis.moments[i]
    return residual


@kernel
def _measured_bulk(slopes: Array, bulk_metric: Array, degree: int) -> Array:
    """The metric (n, d, d) from the gradients of the basis. The distances to the faces are a poor
    guide in a narrow shape or under a concentrated measure."""
    dim = len(bulk_metric)
    count = slopes.shape[1] // (dim + 1)
    products = np.zeros((dim + 1, dim + 1, count))
    for row in slopes:
        for i in range(dim + 1):
            for j in range(min(i, 1), i + 1):
                for k in range(count):
                    products[i, j, k] += row[i * count + k] * row[j * count + k]
    metric = np.zeros((count, dim, dim))
    for k in range(count):
        # Nodes move less where the Christoffel function is small. The exponent is empirical.
        lightness = min(len(slopes) / products[0, 0, k], 1.0) ** 0.25
        for i in range(dim):
            for j in range(i + 1):
                steepness = products[i + 1, j + 1, k] / products[0, 0, k] / (degree + 1) ** 2
                metric[k, i, j] = metric[k, j, i] = (bulk_metric[i, j] + steepness) / lightness
    return metric


def _tolerance_scale(system: MomentSystem) -> float:
    """The factor, at most 1, by which tolerances are tighter than on a named domain.

    In the tail of a decaying measure, a missing node leaves only a small residual.
    """
    if system.domain.levels:
        return 1.0
    share = system.lightest_weight / TUNING.usual_lightest
    if isinstance(system.domain, Measure):  # its tail extends beyond the sampled points
        share **= 2
    return min(max(share, 1e-7), 1)


def rough_tolerance(system: MomentSystem) -> float:
    """The tolerance for intermediate rules. It is well below the residual that a missing node
    leaves, which is about the square root of its weight."""
    return TUNING.rough * _tolerance_scale(system) / system.domain.n_opt(system.degree) ** 0.5


def problem_of(system: MomentSystem, precise: bool = False) -> Problem:
    """Convert a system for the corrector. The residual is always in double precision; J is in
    single precision, unless `precise` is set or the tolerances require double."""
    dtype = np.dtype("f8" if precise or _tolerance_scale(system) < TUNING.least_single else "f4")
    least_damping = 20 * float(np.finfo(dtype).eps)
    walls = walls_of(system.domain)
    bulk = system.domain.bulk_metric()[None]
    if isinstance(system.basis, InvariantBasis):
        return OnNamedDomain(system.basis.packed[dtype], walls, bulk, system.degree, least_damping)
    assert isinstance(system.basis, CompiledBasis)
    precision = np.empty(0, dtype)
    return OnShape(system.basis.recurrence, walls, bulk, system.degree, least_damping, precision)


def is_single(problem: Problem) -> bool:
    """Whether the problem's Jacobian is in single precision."""
    return problem.least_damping > float(np.finfo("f4").eps)
