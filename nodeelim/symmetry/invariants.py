"""An orthonormal basis of the polynomials that a group leaves unchanged."""

import numpy as np
from numpy.typing import DTypeLike
from scipy.sparse.csgraph import connected_components

from nodeelim.basis.jacobi import JacobiBasis
from nodeelim.common.arrays import Array
from nodeelim.common.jit import kernel
from nodeelim.domains.base import Domain
from nodeelim.symmetry.group import Group

LEAST_BLOCK = 24  # smaller blocks are merged, since a BLAS call has a fixed price


class InvariantBasis:
    """Combinations of the domain's basis. A symmetry keeps degrees, so they form small blocks."""

    def __init__(self, domain: Domain, degree: int, group: Group) -> None:
        full = JacobiBasis(domain.levels, degree)
        counts = group.invariant_counts(degree)
        points = domain.sample(np.random.default_rng(0), 2 * counts.max() + 20)
        means = _orbit_sums(full, group, points)
        means /= np.linalg.norm(means, axis=0)

        order: list[int] = []
        blocks: list[tuple[int, Array]] = []  # first row in the new order, and coefficients
        for k, count in enumerate(counts):
            rows = np.flatnonzero(full.degrees == k)
            span = np.linalg.svd(means[rows], full_matrices=False)[0][:, :count]
            for members, coefficients in _split(span if k else np.ones((1, 1))):
                if len(coefficients):
                    _append(blocks, len(order), coefficients)
                order += rows[members].tolist()

        self._full = full.reordered(np.array(order))
        self._layout = np.array([(start, *block.shape) for start, block in blocks])
        flat = np.concatenate([block.ravel() for _, block in blocks])
        self._coefficients = {np.dtype(kind): flat.astype(kind) for kind in ("f4", "f8")}
        self.moments = np.eye(1, counts.sum())[0]
        self.column_cost = full.column_cost + 2.0 * len(flat)

    def _project(self, rows: Array) -> Array:
        out = np.empty((len(self.moments), rows.shape[1]), rows.dtype)
        _multiply_blocks(self._layout, self._coefficients[rows.dtype], rows, out)
        return out

    def values(self, nodes: Array) -> Array:
        return self._project(self._full.values(nodes))

    def sums(self, nodes: Array, weights: Array) -> Array:
        flat = self._coefficients[weights.dtype]
        return _apply_blocks(self._layout, flat, self._full.sums(nodes, weights))

    def jacobian(self, nodes: Array, scale: Array, directions: Array, dtype: DTypeLike) -> Array:
        return self._project(self._full.jacobian(nodes, scale, directions, dtype))


def _orbit_sums(basis: JacobiBasis, group: Group, points: Array) -> Array:
    """Shape (M, n). Within each degree these columns span the invariant polynomials."""
    ones = np.ones(group.order)
    return np.column_stack([basis.sums(group.images(x[None])[:, 0].copy(), ones) for x in points])


def _split(span: Array) -> list[tuple[Array, Array]]:
    """Rewrite an orthonormal span (rows, k) as blocks on disjoint sets of rows."""
    projector = span @ span.T
    count, labels = connected_components(np.abs(projector) > 1e-11, directed=False)
    if count == 1:
        return [(np.arange(len(span)), span.T)]
    blocks = []
    for label in range(count):
        members = np.flatnonzero(labels == label)
        values, vectors = np.linalg.eigh(projector[np.ix_(members, members)])
        blocks.append((members, vectors[:, values > 0.5].T))
    return sorted(blocks, key=lambda block: len(block[1]) == 0)


def _append(blocks: list[tuple[int, Array]], start: int, block: Array) -> None:
    if blocks and start + block.shape[1] - blocks[-1][0] <= LEAST_BLOCK:
        first, previous = blocks.pop()
        merged = np.zeros((len(previous) + len(block), start + block.shape[1] - first))
        merged[: len(previous), : previous.shape[1]] = previous
        merged[len(previous) :, start - first :] = block
        start, block = first, merged
    blocks.append((start, block))


@kernel
def _multiply_blocks(layout: Array, flat: Array, rows: Array, out: Array) -> None:
    row, offset = 0, 0
    for start, height, width in layout:
        block = flat[offset : offset + height * width].reshape(height, width)
        np.dot(block, rows[start : start + width], out[row : row + height])
        row, offset = row + height, offset + height * width


@kernel
def _apply_blocks(layout: Array, flat: Array, vector: Array) -> Array:
    out = np.empty(layout[:, 1].sum())
    row, offset = 0, 0
    for start, height, width in layout:
        block = flat[offset : offset + height * width].reshape(height, width)
        np.dot(block, vector[start : start + width], out[row : row + height])
        row, offset = row + height, offset + height * width
    return out
