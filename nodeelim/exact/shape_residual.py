"""Fast bounds on the residual of a rule on a shape, which are sharp enough for most checks.

Let e be the rule's errors on the monomials, and G their Gram matrix. The residual is sqrt(e^T G^-1
e). Only e suffers from cancellation, so it is summed in fixed-point integers. G is computed in
doubles, with an error bound.
"""

from functools import cache, lru_cache
from math import comb, factorial, prod
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpz_mpoly_ctx

from nodeelim.common.arrays import Array
from nodeelim.common.indices import multi_indices
from nodeelim.domains.frame import rational
from nodeelim.domains.triangulated import Triangulated

BITS = 112  # after the point, of each number that goes into e
ULP = 2.0**-52
LARGEST = 8  # of a working coordinate or a weight; beyond, this check decides nothing
MAX_BOUNDED_DEGREE = 14  # beyond, doubles cannot resolve G


def residual_bounds(domain: Triangulated, degree: int, table: Array) -> tuple[float, float]:
    """Lower and upper bounds on the residual of rows (n, d + 1); 0 and infinity at worst."""
    norm = _norm_of(domain, degree) if degree <= MAX_BOUNDED_DEGREE else None
    nodes = domain.frame.to_local(table[:, :-1])
    weights = rational(table[:, -1]) / rational([domain.exact_volume()])[0]
    size = max(abs(nodes).max(), abs(domain.vertices).max(), 1)
    if norm is None or max(size, abs(weights).sum(), abs(domain.shares).sum()) > LARGEST:
        return 0, np.inf
    errors = _errors(domain, degree, nodes, weights)
    # Each number of e was cut after BITS bits, and each entry was then rounded to a double.
    terms = len(nodes) + len(domain.cells) + 2 * LARGEST * degree  # of weights, and of coordinates
    cut = terms * float(size + fmpq(1, 100)) ** degree * 2.0**-BITS
    slacks = cut + (len(errors) + 2) * ULP * abs(errors)
    length = float(np.linalg.norm(norm.whitening @ errors))
    slack = float(np.linalg.norm(abs(norm.whitening) @ slacks))
    return (length - slack) * (1 - norm.error), (length + slack) * (1 + norm.error)


class _Indices(NamedTuple):
    """The exponents a up to a degree, lower degrees first."""

    exponents: list[tuple[int, ...]]
    lower: Array  # (d, M): the place of a - e_j; M where there is none
    multinomials: list[int]  # |a|! / a!


@cache
def _indices(dim: int, degree: int) -> _Indices:
    exponents = list(multi_indices(dim, degree))
    places = {a: k for k, a in enumerate(exponents)}
    lower = [
        [places.get((*a[:j], a[j] - 1, *a[j + 1 :]), len(places)) for a in exponents]
        for j in range(dim)
    ]
    multinomials = [factorial(sum(a)) // prod(map(factorial, a)) for a in exponents]
    return _Indices(exponents, np.array(lower), multinomials)


@cache
def _places_of_products(dim: int, degree: int) -> Array:
    """(M, M): the place of a + b among the exponents up to twice the degree."""
    places = {a: k for k, a in enumerate(multi_indices(dim, 2 * degree))}
    exponents = multi_indices(dim, degree)
    return np.array([[places[tuple(map(int.__add__, a, b))] for b in exponents] for a in exponents])


class _Norm(NamedTuple):
    """|whitening e| is the residual, to the relative `error`."""

    whitening: Array
    error: float


@lru_cache(maxsize=2)
def _norm_of(domain: Triangulated, degree: int) -> _Norm | None:
    corners = domain.vertices.astype(float)[domain.cells]
    shares = domain.shares.astype(float)
    products = _places_of_products(domain.dim, degree)
    means = _simplex_means(np.vstack([corners, abs(corners)]), 2 * degree)
    gram = (means[:, : len(shares)] @ shares)[products]
    sizes = (means[:, len(shares) :] @ abs(shares))[products]
    try:
        whitening = np.linalg.inv(np.linalg.cholesky(gram))
    except np.linalg.LinAlgError:
        return None
    # Consecutive roundings: in the recurrence, the sum over simplices, and two products.
    roundings = (domain.dim + 2) * (2 * degree + 2) + len(shares) + 2 * len(gram)
    slack = roundings * ULP * abs(whitening) @ sizes @ abs(whitening).T
    misfit = abs(whitening @ gram @ whitening.T - np.eye(len(gram)))
    error = float(np.linalg.norm(misfit + slack)) + 1e-9  # the last for the rounding of the norms
    return _Norm(whitening, error) if error < 0.25 else None


def _simplex_means(corners: Array, degree: int) -> Array:
    """The means (M, k) of the monomials on simplices (k, d + 1, d), in doubles. They come from the
    coefficients of the product of 1 / (1 - v . t) over the corners v."""
    count, _, dim = corners.shape
    exponents, lower, multinomials = _indices(dim, degree)
    series = np.zeros((len(exponents) + 1, count))
    series[0] = 1
    for vertex in corners.transpose(1, 2, 0):
        for k in range(1, degree + 1):
            rows = slice(comb(k - 1 + dim, dim), comb(k + dim, dim))
            series[rows] += np.einsum("jak,jk->ak", series[lower[:, rows]], vertex)
    divisors = [m * comb(sum(a) + dim, dim) for a, m in zip(exponents, multinomials, strict=True)]
    return series[:-1] / np.array(divisors, float)[:, None]


def _errors(domain: Triangulated, degree: int, nodes: Array, weights: Array) -> Array:
    """e, from the sums of (x . t)^k over the rule, and their means over the shape."""
    dim = domain.dim
    exponents, _, multinomials = _indices(dim, degree)
    sums = _power_sums(nodes, np.arange(len(nodes))[:, None], weights, degree)
    means = _shape_sums(domain, degree)
    errors = []
    for a, multinomial in zip(exponents, multinomials, strict=True):
        k = sum(a)
        count = comb(k + dim, dim)
        difference = int(count * sums[k][a] - means[k][a])
        errors.append(difference / (count * multinomial << BITS * (k + 1)))
    return np.array(errors)


@lru_cache(maxsize=2)
def _shape_sums(domain: Triangulated, degree: int) -> list[Any]:
    return _power_sums(domain.vertices, domain.cells, domain.shares, degree)


def _power_sums(points: Array, cells: Array, weights: Array, degree: int) -> list[Any]:
    """For each k, the weighted sum over the cells of h_k(x . t for the cell's points x), as a
    polynomial in t. h_k is the sum of all products of k factors. All numbers are times 2^BITS."""
    ring = fmpz_mpoly_ctx.get(("t", points.shape[1]), "lex")
    units = [tuple(row) for row in np.eye(points.shape[1], dtype=int).tolist()]
    forms = [ring.from_dict(dict(zip(units, map(_fixed, x), strict=True))) for x in points]
    zero = ring.constant(0)

    # Cells that begin with the same points share the work for those.
    pending = {}
    for cell, weight in zip(map(tuple, cells.tolist()), weights, strict=True):
        pending[cell] = [ring.constant(_fixed(weight)), *[zero] * degree]
    for _ in range(cells.shape[1]):
        shorter: dict[tuple[int, ...], list[Any]] = {}
        for (*rest, point), series in pending.items():
            for k in range(1, degree + 1):
                series[k] = series[k] + forms[point] * series[k - 1]
            if others := shorter.get(tuple(rest)):
                series = [a + b for a, b in zip(series, others, strict=True)]
            shorter[tuple(rest)] = series
        pending = shorter
    return pending[()]


def _fixed(number: fmpq) -> Any:
    return (number.p << BITS) // number.q
