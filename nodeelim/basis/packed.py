"""Combinations of polynomials, evaluated for WIDTH nodes at a time without leaving the cache.

The recurrence is that of `kernels` for a Jacobi basis, or Arnoldi's for symmetric polynomials.
Here a vector holds one number for each node of a chunk, and a polynomial has d + 1 vectors in a
row: its value, then its derivative along each direction.
"""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import kernel
from nodeelim.common.lanes import WIDTH, load, spread, store, store_at, total

PANEL = 4  # rows of a matrix that share their list of columns


class Panels(NamedTuple):
    """A sparse matrix. Panel k has the entries starts[k] to starts[k + 1], each PANEL high."""

    starts: Array
    columns: Array
    entries: Array  # (entries, PANEL)


class Packed(NamedTuple):
    """A basis of linear combinations of polynomials phi, in two equivalent forms.

    Polynomial i is row i of `exact` times phi(x). It is also row i of `quick` times the sum, over
    the `images` g, of the `chosen` phi(g x). The Jacobian uses the second form.
    """

    links: Array
    factors: Array
    forms: Array  # (3, d, d + 1) for a Jacobi basis; (1, d + 1, d + 1) for Arnoldi's
    rows: int
    exact: Panels
    rough_links: Array  # of the polynomials that lead up to the chosen ones
    rough_factors: Array  # in the precision of the derivatives, as `quick` is
    images: Array  # (k, d + 1, d + 1)
    chosen: Array  # empty for all
    quick: Panels


def panels_of(blocks: list[tuple[int, Array]]) -> Panels:
    """Assemble a sparse matrix from blocks of rows, each given with its first column."""
    tops = np.cumsum([0, *(len(block) for _, block in blocks)])
    found = [
        (*np.nonzero(block), start, top, block)
        for top, (start, block) in zip(tops, blocks, strict=False)
    ]
    row = np.concatenate([i + top for i, _, _, top, _ in found])
    column = np.concatenate([j + start for _, j, start, _, _ in found])
    value = np.concatenate([block[i, j] for i, j, _, _, block in found])
    width = column.max() + 1
    keys = row // PANEL * width + column
    places = np.unique(keys)
    entry = np.searchsorted(places, keys)
    entries = np.zeros((len(places), PANEL))
    entries[entry, row % PANEL] = value
    starts = np.searchsorted(places, np.arange(-(-tops[-1] // PANEL) + 1) * width)
    return Panels(starts, places % width, entries)


@kernel
def _vectors(rows: int, parts: int, like: Array) -> Array:
    """An empty array (rows, parts, WIDTH) of the type of `like`, aligned to cache lines."""
    room = np.empty((rows * parts + 1) * WIDTH, like.dtype)
    start = -np.int64(room.ctypes.data) % 64 // room.itemsize
    return room[start : start + rows * parts * WIDTH].reshape(rows, parts, WIDTH)


@kernel
def _arguments(forms: Array, points: Array, out: Array) -> None:
    """out (d, 3 parts, WIDTH): x, t and q of each level, then their derivatives.

    points (parts, d, WIDTH) has the nodes, then the directions; forms is (3, d, d + 1).
    """
    parts, dim = points.shape[:2]
    for k in range(dim):
        for part in range(parts):
            x = spread(out.dtype.type(forms[0, k, dim] * (part == 0)))
            t = spread(out.dtype.type(forms[1, k, dim] * (part == 0)))
            squares = spread(out.dtype.type(0))
            for c in range(dim):
                point = load(points, part * dim + c)
                x = x + spread(out.dtype.type(forms[0, k, c])) * point
                t = t + spread(out.dtype.type(forms[1, k, c])) * point
                squares = squares + spread(out.dtype.type(forms[2, k, c])) * point * load(points, c)
            at = 3 * (k * parts + part)
            store(out, at, x)
            store(out, at + 1, t)
            q = t * load(out, 3 * k * parts + 1) - squares
            store(out, at + 2, q + q if part else q)


@kernel
def _recur(links: Array, factors: Array, arguments: Array, values: Array) -> None:
    """Fill values (M, parts, WIDTH) from its first row."""
    parts = values.shape[1]
    for m in range(1, len(links)):
        at = 3 * parts * links[m, 0]
        i = parts * links[m, 1]
        j = parts * links[m, 2]
        a = spread(factors[m, 0])
        b = spread(factors[m, 1])
        c = spread(factors[m, 2])
        linear = a * load(arguments, at) + b * load(arguments, at + 1)
        q = load(arguments, at + 2)
        last = load(values, i)
        before = c * load(values, j)
        store(values, m * parts, linear * last - q * before)
        for e in range(1, parts):
            at += 3
            slope = a * load(arguments, at) + b * load(arguments, at + 1)
            carried = linear * load(values, i + e) - c * q * load(values, j + e)
            store(values, m * parts + e, carried + slope * last - load(arguments, at + 2) * before)


@kernel
def _elementary(forms: Array, points: Array, out: Array) -> None:
    """Fill the first (d + 2) parts vectors of `out` with the elementary symmetric polynomials e_0
    to e_(d+1) of the affine forms (d + 1, d + 1), each followed by its derivatives."""
    parts, dim = points.shape[:2]
    coordinate = (dim + 2) * parts  # the next vectors hold one form and its derivatives
    for at in range(coordinate):
        store(out, at, spread(out.dtype.type(at == 0)))
    for corner in range(dim + 1):
        for part in range(parts):
            x = spread(out.dtype.type(forms[corner, dim] * (part == 0)))
            for c in range(dim):
                x = x + spread(out.dtype.type(forms[corner, c])) * load(points, part * dim + c)
            store(out, coordinate + part, x)
        for k in range(corner + 1, 0, -1):
            for part in range(parts):
                term = load(out, coordinate) * load(out, (k - 1) * parts + part)
                if part:
                    term = term + load(out, coordinate + part) * load(out, (k - 1) * parts)
                store(out, k * parts + part, load(out, k * parts + part) + term)


@kernel
def _recur_arnoldi(links: Array, factors: Array, elementary: Array, values: Array) -> None:
    """Fill values (M, parts, WIDTH), scaled by its first row.

    Polynomial m is factors[m, m] times the product of the two polynomials links[m], plus
    factors[m, :m] times the earlier ones. For a link (k, 0), e_k stands in for the product.
    """
    parts = values.shape[1]
    scale = load(values, 0)
    store(values, 0, spread(values.dtype.type(1)))
    for m in range(1, len(links)):
        i = parts * links[m, 0]
        j = parts * links[m, 1]
        for part in range(parts):
            if j:
                value = load(values, i) * load(values, j + part)
                if part:
                    value = value + load(values, i + part) * load(values, j)
            else:
                value = load(elementary, i + part)
            value = spread(factors[m, m]) * value
            for k in range(m):
                value = value + spread(factors[m, k]) * load(values, k * parts + part)
            store(values, m * parts + part, value)
    for at in range(len(links) * parts):
        store(values, at, scale * load(values, at))


@kernel
def _evaluate(
    links: Array, factors: Array, forms: Array, points: Array, arguments: Array, values: Array
) -> None:
    """Fill `values` from its first row, by the recurrence to which `forms` belongs."""
    if len(forms) == 1:
        _elementary(forms[0], points, arguments)
        _recur_arnoldi(links, factors, arguments, values)
    else:
        _arguments(forms, points, arguments)
        _recur(links, factors, arguments, values)


@kernel
def _combine(starts: Array, columns: Array, entries: Array, rows: Array, out: Array) -> None:
    """out = matrix @ rows, for rows (k, parts, WIDTH)."""
    parts = rows.shape[1]
    for panel in range(len(starts) - 1):
        for part in range(parts):
            first = second = third = fourth = spread(out.dtype.type(0))
            for k in range(np.uint64(starts[panel]), np.uint64(starts[panel + 1])):
                row = load(rows, columns[k] * parts + part)
                first = first + spread(entries[k, 0]) * row
                second = second + spread(entries[k, 1]) * row
                third = third + spread(entries[k, 2]) * row
                fourth = fourth + spread(entries[k, 3]) * row
            at = PANEL * panel * parts + part
            store(out, at, first)
            store(out, at + parts, second)
            store(out, at + 2 * parts, third)
            store(out, at + 3 * parts, fourth)


@kernel
def weighted_sums(
    links: Array,
    factors: Array,
    forms: Array,
    count: int,
    exact: Panels,
    nodes: Array,
    weights: Array,
) -> Array:
    """The sums (count,) of weight times value, in double precision."""
    dim = nodes.shape[1]
    size = len(links)
    points = _vectors(1, dim, factors)
    arguments = _vectors(dim, 3, factors)
    values = _vectors(size, 1, factors)
    sums = np.zeros(size)
    for start in range(0, len(nodes), WIDTH):
        for lane in range(WIDTH):
            k = min(start + lane, len(nodes) - 1)
            values[0, 0, lane] = weights[k] * (k == start + lane)
            for c in range(dim):
                points[0, c, lane] = nodes[k, c]
        _evaluate(links, factors, forms, points, arguments, values)
        for m in range(size):
            sums[m] += total(load(values, m))
    starts, columns, entries = exact
    out = np.empty(PANEL * len(starts))
    for panel in range(len(starts) - 1):
        first = second = third = fourth = 0.0
        for k in range(np.uint64(starts[panel]), np.uint64(starts[panel + 1])):
            value = sums[np.uint64(columns[k])]
            first = first + entries[k, 0] * value
            second = second + entries[k, 1] * value
            third = third + entries[k, 2] * value
            fourth = fourth + entries[k, 3] * value
        at = PANEL * panel
        out[at] = first
        out[at + 1] = second
        out[at + 2] = third
        out[at + 3] = fourth
    return out[:count]


@kernel
def jacobian(basis: Packed, nodes: Array, scale: Array, directions: Array) -> Array:
    """The Jacobian as `Basis.jacobian` lays it out, in the precision of `basis.rough_factors`.

    `directions` has the shape (n, d, e). With e = 0 the result holds the values alone.
    """
    like = basis.rough_factors
    count, dim = nodes.shape
    parts = directions.shape[2] + 1
    starts, columns, entries = basis.quick
    points = _vectors(parts, dim, like)
    arguments = _vectors(dim, 3 * parts, like)
    values = _vectors(len(basis.rough_links), parts, like)
    summed = _vectors(len(basis.chosen), parts, like)
    combined = _vectors(PANEL * len(starts), parts, like)
    out = np.empty((basis.rows, parts * count), like.dtype)
    for part in range(parts):
        store(values, part, spread(like.dtype.type(0)))
    for start in range(0, count, WIDTH):
        start = max(min(start, count - WIDTH), 0)  # the last chunk overlaps, so that it is full
        for image in range(len(basis.images)):
            matrix = basis.images[image]
            for lane in range(WIDTH):
                k = min(start + lane, count - 1)
                values[0, 0, lane] = scale[k]
                for c in range(dim):
                    for part in range(parts):
                        moved = matrix[c, dim] * (part == 0)
                        for j in range(dim):
                            moved += matrix[c, j] * (
                                directions[k, j, part - 1] if part else nodes[k, j]
                            )
                        points[part, c, lane] = moved
            _evaluate(
                basis.rough_links, basis.rough_factors, basis.forms, points, arguments, values
            )
            for row in range(len(basis.chosen)):
                for part in range(parts):
                    term = load(values, basis.chosen[row] * parts + part)
                    at = row * parts + part
                    store(summed, at, load(summed, at) + term if image else term)
        _combine(starts, columns, entries, summed if len(summed) else values, combined)
        for at in range(basis.rows * parts):
            if count >= WIDTH:
                store_at(out, at * count + start, load(combined, at))
            else:
                for lane in range(count):
                    out.flat[at * count + lane] = combined.flat[at * WIDTH + lane]
    return out
