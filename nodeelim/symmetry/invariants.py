"""An orthonormal basis of the polynomials that are invariant under a group.

A symmetry preserves degrees, so the invariants of one degree are C phi for a small block C. With
pivoting, C is trapezoidal. Its triangular part T belongs to a few chosen phi, whose means over an
orbit are T^T C phi. For a small group it is faster to take those means than to apply all of C.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import lapack

from nodeelim.basis import packed
from nodeelim.basis.jacobi import JacobiBasis
from nodeelim.basis.packed import Packed, Panels, panels_of
from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.symmetry.elementary import has_elementary_basis, make_elementary_basis
from nodeelim.symmetry.group import Group

NEGLIGIBLE = 1e-9  # smaller coefficients are dropped from the Jacobian
ROUNDING = 1e-13  # an entry outside the blocks that is below this is an exact zero
RECURRENCE_COST = 5  # one polynomial costs as much as this many entries of a matrix
FLOPS_PER_ENTRY = 3.6  # operations of BLAS in the time that one such entry takes
DOUBLE = np.dtype("f8")
SINGLE = np.dtype("f4")

_full_basis = lru_cache(maxsize=4)(JacobiBasis)


class InvariantBasis:
    """The invariant polynomials, as combinations of the domain's basis.

    `packed` holds the basis for solves in each precision. Where the quicker basis of `elementary`
    exists, it replaces these combinations everywhere but in the solves in double precision.
    """

    def __init__(self, domain: Domain, degree: int, group: Group) -> None:
        precise = _combine_jacobi_basis(domain, degree, group)
        rough = precise
        cost = _cost(precise)
        if has_elementary_basis(domain, degree, group):
            rough = make_elementary_basis(domain, degree)
            cost = rough.factors.size // 2 + rough.quick.entries.size

        single = rough.quick._replace(entries=rough.quick.entries.astype("f4"))
        self.packed = {
            DOUBLE: precise,
            SINGLE: rough._replace(rough_factors=rough.rough_factors.astype("f4"), quick=single),
        }
        self.moments = np.eye(1, precise.rows)[0]
        self.column_cost = FLOPS_PER_ENTRY * cost
        self.precise_column_cost = FLOPS_PER_ENTRY * _cost(precise)
        self._rough = rough

    def values(self, nodes: Array) -> Array:
        return _values(self._rough, nodes)

    def sums(self, nodes: Array, weights: Array) -> Array:
        return packed.weighted_sums(*self._rough[:5], nodes, weights)

    def jacobian(self, nodes: Array, scale: Array, directions: Array, dtype: DTypeLike) -> Array:
        basis = self._rough if np.dtype(dtype) == DOUBLE else self.packed[SINGLE]
        return packed.jacobian(basis, nodes, scale, directions)


def _combine_jacobi_basis(domain: Domain, degree: int, group: Group) -> Packed:
    """The invariant combinations of the domain's basis. Under the trivial group, that basis."""
    full = _full_basis(domain.levels, degree)
    size = len(full.moments)
    counts = group.invariant_counts(degree)
    rows = np.arange(size)
    identity = Panels(
        np.append(rows[:: packed.PANEL], size), rows, np.eye(packed.PANEL)[rows % packed.PANEL]
    )
    basis = Packed(
        *full.recurrence,
        size,
        identity,
        *full.recurrence[:2],
        group.maps[:1],
        rows[:0],
        identity,
    )
    if group.order > 1:
        points = domain.sample(np.random.default_rng(0), 2 * counts.max() + 20)
        means = _values(basis._replace(images=group.maps, chosen=rows), points)
        means /= np.linalg.norm(means, axis=0)
        basis = _restricted(
            basis, group, np.split(means, np.cumsum(np.bincount(full.degrees))), counts
        )
    return basis


def _values(basis: Packed, nodes: Array) -> Array:
    nodes = np.ascontiguousarray(nodes)
    return packed.jacobian(basis, nodes, np.ones(len(nodes)), np.empty((*nodes.shape, 0)))


def _cost(basis: Packed) -> int:
    """The cost of one column of the Jacobian, in entries of a matrix."""
    return RECURRENCE_COST * len(basis.rough_links) * len(basis.images) + basis.quick.entries.size


def _restricted(whole: Packed, group: Group, means: list[Array], counts: Array) -> Packed:
    """The basis of the invariants, from `means`: for each degree, columns that span them."""
    exact = []
    direct = []
    inverses = []
    chosen: list[int] = []
    start = 0
    for samples, count in zip(means, counts, strict=False):
        if count:
            block, pivots = _trapezoid(samples, count)
            exact.append((start, block))
            direct.append((start, block * (abs(block) > NEGLIGIBLE)))
            inverse = np.linalg.inv(block[:, pivots].T)
            inverses.append((len(chosen), inverse * (abs(inverse) > NEGLIGIBLE) / group.order))
            chosen += (start + pivots).tolist()
        start += len(samples)
    links, factors, sums = _pruned(whole, panels_of(exact))
    basis = whole._replace(links=links, factors=factors, rows=len(chosen), exact=sums)
    links, factors, quick = _pruned(whole, panels_of(direct))
    projected = basis._replace(rough_links=links, rough_factors=factors, quick=quick)
    links, factors, place = _ancestors(whole, np.array(chosen))
    averaged = basis._replace(
        rough_links=links,
        rough_factors=factors,
        images=group.maps,
        chosen=place[chosen],
        quick=panels_of(inverses),
    )
    return min(averaged, projected, key=_cost)


def _pruned(whole: Packed, matrix: Panels) -> tuple[Array, Array, Panels]:
    """The part of the recurrence that `matrix` needs, and the matrix for that part."""
    links, factors, place = _ancestors(whole, matrix.columns)
    return links, factors, matrix._replace(columns=place[matrix.columns])


def _ancestors(whole: Packed, wanted: Array) -> tuple[Array, Array, Array]:
    """The links and factors that lead to the `wanted` polynomials, and each one's new place."""
    needed = np.zeros(len(whole.links), bool)
    links = whole.links.tolist()
    needed[wanted] = True
    for m in range(len(links) - 1, 0, -1):
        if needed[m]:
            needed[links[m][1]] = needed[links[m][2]] = True
    place = np.cumsum(needed) - 1
    kept = whole.links[needed]
    kept[:, 1:] = place[kept[:, 1:]]
    return kept, whole.factors[needed], place


def _trapezoid(samples: Array, count: int) -> tuple[Array, Array]:
    """Orthonormal rows (count, polynomials) that span the samples' columns, and their pivots.

    If the span splits into parts on disjoint sets of polynomials, the rows are grouped by part.
    """
    if len(samples) == 1:
        return np.ones((1, 1)), np.zeros(1, int)
    span = np.linalg.svd(samples[:, : 2 * count + 20], full_matrices=False)[0][:, :count]
    factored, pivots = lapack.dgeqp3(span.T)[:2]
    block = np.triu(factored)[:, np.argsort(pivots, kind="stable")]
    support = (abs(block) > NEGLIGIBLE).astype(np.float32)
    parts = support @ support.T @ support > 0
    order = np.argsort(parts.argmax(axis=1), kind="stable")
    return (block * (parts | (abs(block) > ROUNDING)))[order], pivots[:count][order] - 1
