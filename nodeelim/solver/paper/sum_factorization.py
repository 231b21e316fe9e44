"""Products with the Jacobian on simplices, cubes and their products, without forming it.

In the collapsed coordinates xi_j = x_j / x_ceiling(j), each basis polynomial is a product of
functions of one variable, one for each level of the basis:

    c xi^s P_n^(a,0)(1 - 2 xi),    a = 2 s + (number of inner levels),

where s is the degree of the inner levels. Polynomials with the same degrees on the first levels
share those factors, so they form a tree. A product with J or its transpose is one pass over that
tree. It reads only the tables of the factors, which are about twenty times smaller than J.
"""

from functools import cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from nodeelim.basis.jacobi import recurrence_coefficients
from nodeelim.common.arrays import Array
from nodeelim.common.indices import multi_indices
from nodeelim.common.jit import vectorized_kernel
from nodeelim.common.lanes import WIDTH, load, spread, store, total
from nodeelim.domains.base import Level
from nodeelim.domains.nested import ONE, Nested


class _Factors(NamedTuple):
    """The functions of one variable. Function 0 is the constant. With (k, i, j) = links[m] and
    (a, b, c) = coefficients[m], function m is (a xi_k + b) f_i - c f_j."""

    links: Array
    coefficients: Array


class _Tree(NamedTuple):
    """The vertices are numbered level by level; the leaves are the basis polynomials, in order.

    The edges of vertex v are those from starts[v] to starts[v + 1]. Edge e leads to children[e],
    which is v times the function factors[e].
    """

    levels: Array  # the first vertex of each level
    starts: Array
    children: Array
    factors: Array


class FactoredJacobian:
    """Products with J at z by sum factorization, for weights that sum to `volume`."""

    def __init__(self, domain: Nested, degree: int, z: Array, volume: float) -> None:
        factors, self._tree = _plan(domain.levels, degree)
        dim = domain.dim
        self._shape = z.shape
        padded = np.pad(z, ((0, 0), (0, -z.shape[1] % WIDTH)), mode="edge")
        collapsed = np.empty((dim, padded.shape[1]))
        # This maps a step in z to (dw, w dxi) / volume, with xi in the order of the levels.
        self._chain_rule = np.zeros((dim + 1, *z.shape))
        self._chain_rule[0, 0] = 1 / volume
        for j, ceiling in enumerate(domain.ceilings):
            level = dim - 1 - j
            height = 1.0 if ceiling == ONE else padded[1 + ceiling]
            collapsed[level] = padded[1 + j] / height
            slope = padded[0] / (volume * height)
            self._chain_rule[1 + level, 1 + j] = slope[: z.shape[1]]
            if ceiling != ONE:
                self._chain_rule[1 + level, 1 + ceiling] = (-slope * collapsed[level])[: z.shape[1]]
        self._tables = _aligned((padded.shape[1] // WIDTH, len(factors.links), 2, WIDTH))
        _fill_tables(*factors, collapsed, self._tables)
        self._room = _aligned((dim + 1, self._tree.levels[dim], WIDTH))

    def times(self, vectors: Array) -> Array:
        """J v (M,) for each row v (N,)."""
        parts, count = self._shape
        steps = np.zeros((len(vectors), parts, len(self._tables) * WIDTH))
        vectors = vectors.reshape(-1, parts, count)
        np.einsum("abn,kbn->kan", self._chain_rule, vectors, out=steps[:, :, :count])
        return _descend(*self._tree, self._tables, steps, self._room)

    def transposed_times(self, vectors: Array) -> Array:
        """J^T v (N,) for each row v (M,)."""
        gradients = _ascend(*self._tree, self._tables, np.ascontiguousarray(vectors), self._room)
        products = np.einsum("abn,kan->kbn", self._chain_rule, gradients[:, :, : self._shape[1]])
        return products.reshape(len(vectors), -1)


def _aligned(shape: tuple[int, ...]) -> Array:
    """An empty array in which no vector of lanes straddles a cache line."""
    room = np.empty(int(np.prod(shape)) + 8)
    start = -room.ctypes.data % 64 // room.itemsize
    return room[start : start + len(room) - 8].reshape(shape)


@cache
def _plan(levels: tuple[Level, ...], degree: int) -> tuple[_Factors, _Tree]:
    factors, numbers = _list_factors(levels, degree)
    vertices = [index for k in range(len(levels) + 1) for index in multi_indices(k, degree)]
    place = {index: v for v, index in enumerate(vertices)}
    first = [place[(0,) * k] for k in range(len(levels) + 1)]
    starts = [0]
    children = []
    edge_factors = []
    for index in vertices[: first[-1]]:
        inner_degree = sum(index[i] for i in levels[len(index)].inner)
        for n in range(degree - sum(index) + 1):
            children.append(place[(*index, n)])
            edge_factors.append(numbers[len(index), inner_degree, n])
        starts.append(len(children))
    arrays = [*first, len(vertices)], starts, children, edge_factors
    return factors, _Tree(*(np.array(values, np.uint32) for values in arrays))


def _list_factors(
    levels: tuple[Level, ...], degree: int
) -> tuple[_Factors, dict[tuple[int, int, int], int]]:
    """The recurrence of the functions of one variable, and each one's number by (level, s, n)."""
    numbers = {(k, 0, 0): 0 for k in range(len(levels))}
    links = [(0, 0, 0)]
    coefficients = [(0.0, 0.0, 0.0)]
    for k, level in enumerate(levels):
        for s in range(degree + 1 if level.inner else 1):
            a = 2 * s + len(level.inner)
            if s > 0:
                numbers[k, s, 0] = len(links)
                links.append((k, numbers[k, s - 1, 0], 0))
                coefficients.append((sqrt((a + 1) / (a - 1)), 0.0, 0.0))
            for n in range(1, degree - s + 1):
                below, diagonal, above = recurrence_coefficients(n, a, 0)
                numbers[k, s, n] = len(links)
                links.append((k, numbers[k, s, n - 1], numbers[k, s, max(n - 2, 0)]))
                coefficients.append((-2 / above, (1 - diagonal) / above, below / above))
    return _Factors(np.array(links, np.uint32), np.array(coefficients)), numbers


@vectorized_kernel
def _fill_tables(links: Array, coefficients: Array, collapsed: Array, tables: Array) -> None:
    """tables[chunk, m] = the values and the derivatives of function m at a chunk of nodes."""
    chunks = len(tables)
    for chunk in range(chunks):
        table = tables[chunk]
        store(table, 0, spread(1.0))
        store(table, 1, spread(0.0))
        for m in range(1, len(links)):
            last = 2 * np.intp(links[m, 1])
            before = 2 * np.intp(links[m, 2])
            a = spread(coefficients[m, 0])
            c = spread(coefficients[m, 2])
            linear = a * load(collapsed, links[m, 0] * chunks + chunk) + spread(coefficients[m, 1])
            value = load(table, last)
            store(table, 2 * m, linear * value - c * load(table, before))
            slope = linear * load(table, last + 1) + a * value - c * load(table, before + 1)
            store(table, 2 * m + 1, slope)


@vectorized_kernel
def _descend(
    levels: Array,
    starts: Array,
    children: Array,
    factors: Array,
    tables: Array,
    steps: Array,
    room: Array,
) -> Array:
    """For each step (dw, w dxi) and each polynomial, the sum of dw phi + w dxi . grad phi.

    From the root down, each vertex gets its value, and that sum's term for each node.
    """
    dim = steps.shape[1] - 1
    chunks = len(tables)
    leaves = np.intp(levels[dim])
    sums = np.zeros((len(steps), levels[dim + 1] - leaves))
    values = room[0]
    terms = room[1]
    for chunk in range(chunks):
        table = tables[chunk]
        for r in range(len(steps)):
            step = steps[r]
            out = sums[r]
            store(values, 0, spread(1.0))
            store(terms, 0, load(step, chunk))
            for k in range(dim):
                shift = load(step, (k + 1) * chunks + chunk)
                for v in range(np.intp(levels[k]), np.intp(levels[k + 1])):
                    value = load(values, v)
                    term = load(terms, v)
                    moved = value * shift
                    if k < dim - 1:
                        for e in range(starts[v], starts[v + 1]):
                            factor = load(table, 2 * np.intp(factors[e]))
                            slope = load(table, 2 * np.intp(factors[e]) + 1)
                            store(values, children[e], value * factor)
                            store(terms, children[e], term * factor + moved * slope)
                    else:
                        for e in range(starts[v], starts[v + 1]):
                            factor = load(table, 2 * np.intp(factors[e]))
                            slope = load(table, 2 * np.intp(factors[e]) + 1)
                            out[np.uintp(children[e] - leaves)] += total(
                                term * factor + moved * slope
                            )
    return sums


@vectorized_kernel
def _ascend(
    levels: Array,
    starts: Array,
    children: Array,
    factors: Array,
    tables: Array,
    coefficients: Array,
    room: Array,
) -> Array:
    """For each row of coefficients, that polynomial and its derivatives by xi, at each node.

    From the leaves up, each vertex gets the sum over its children. room[0] has the values of those
    sums, and room[1 + k] their derivatives by the coordinate of level k.
    """
    dim = len(room) - 1
    size = room.shape[1]
    chunks = len(tables)
    leaves = np.intp(levels[dim])
    gradients = np.empty((len(coefficients), dim + 1, chunks * WIDTH))
    for chunk in range(chunks):
        table = tables[chunk]
        for r in range(len(coefficients)):
            row = coefficients[r]
            for k in range(dim - 1, -1, -1):
                for v in range(np.intp(levels[k]), np.intp(levels[k + 1])):
                    value = spread(0.0)
                    slope = spread(0.0)
                    for e in range(starts[v], starts[v + 1]):
                        if k == dim - 1:
                            child = spread(row[np.uintp(children[e] - leaves)])
                        else:
                            child = load(room, children[e])
                        value = value + child * load(table, 2 * np.intp(factors[e]))
                        slope = slope + child * load(table, 2 * np.intp(factors[e]) + 1)
                    store(room, v, value)
                    store(room, (k + 1) * size + v, slope)
                    for part in range(k + 2, dim + 1):
                        slope = spread(0.0)
                        for e in range(starts[v], starts[v + 1]):
                            child = load(room, part * size + children[e])
                            slope = slope + child * load(table, 2 * np.intp(factors[e]))
                        store(room, part * size + v, slope)
            for part in range(dim + 1):
                store(gradients, (r * (dim + 1) + part) * chunks + chunk, load(room, part * size))
    return gradients
