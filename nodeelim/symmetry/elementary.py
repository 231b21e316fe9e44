"""The fully symmetric polynomials on a simplex, built from the elementary symmetric ones.

The elementary symmetric polynomials e_2 to e_(d+1) of the barycentric coordinates generate all
others. Their products are ill-conditioned, so Arnoldi's process orthogonalizes them as they are
formed. A column of the Jacobian then costs about M^2 / 2 operations for M invariants, whereas
the domain's own basis has up to (d + 1)! times M polynomials. The recurrence loses about three
digits, so it is used for the search, and the domain's basis for the final solve.
"""

from functools import lru_cache
from itertools import product
from math import factorial

import numpy as np

from nodeelim.basis.packed import Packed, panels_of, weighted_sums
from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.symmetry.group import Group, marker_frame

LEAST_DIMENSION = 4  # in lower dimensions, the domain's own basis is not much larger
HIGHEST_DEGREE = 18  # beyond it, too few digits are left in single precision
SAMPLES = 20_000  # enough for a well-conditioned basis; the search needs no exact orthogonality


def has_elementary_basis(domain: Domain, degree: int, group: Group) -> bool:
    """Whether `group` is the full group of a simplex, in a case that this basis suits."""
    if domain.dim < LEAST_DIMENSION or degree > HIGHEST_DEGREE:
        return False
    return group.order == factorial(domain.dim + 1) and len(domain.markers()) == domain.dim + 1


@lru_cache(maxsize=4)
def make_elementary_basis(domain: Domain, degree: int) -> Packed:
    """A nearly orthonormal basis. The first polynomial is 1, and the others have the mean 0."""
    links = _link_monomials(domain.dim, degree)
    factors = _orthogonalize(links, domain.dim)
    forms = marker_frame(domain)[1].round()[None]
    size = len(links)

    centring = np.eye(size)
    nodes, weights = domain.product_rule(degree)
    sums = weighted_sums(links, factors, forms, size, panels_of([(0, centring)]), nodes, weights)
    centring[1:, 0] = -sums[1:] / sums[0]
    centred = panels_of([(0, centring)])

    identity = np.eye(domain.dim + 1)[None]
    chosen = np.empty(0, int)
    return Packed(links, factors, forms, size, centred, links, factors, identity, chosen, centred)


def _link_monomials(dim: int, degree: int) -> Array:
    """A row for each product of e_2 to e_(d+1) up to `degree`, in graded order.

    The row (k, 0) stands for e_k. Any other row holds the numbers of the product's two factors.
    """
    degrees = range(2, dim + 2)
    candidates = product(*(range(degree // k + 1) for k in degrees))
    graded = sorted((int(np.dot(exponents, degrees)), exponents) for exponents in candidates)
    places = {exponents: m for m, (total, exponents) in enumerate(graded) if total <= degree}
    links = np.zeros((len(places), 2), int)
    for exponents, m in list(places.items())[1:]:
        last = np.flatnonzero(exponents)[-1]
        generator = np.eye(dim, dtype=int)[last]
        rest = places[tuple(exponents - generator)]
        links[m] = (places[tuple(generator)], rest) if rest else (degrees[last], 0)
    return links


def _orthogonalize(links: Array, dim: int) -> Array:
    """The triangular matrix of Arnoldi's recurrence, as `packed` reads it.

    The inner product is a weighted sample of the simplex. The sample is denser near the boundary,
    where the polynomials are largest.
    """
    points = np.random.default_rng(0).dirichlet(np.full(dim + 1, 0.5), SAMPLES)
    weights = np.sqrt(points.prod(axis=1))
    weights /= weights.sum()
    elementary = np.zeros((dim + 2, SAMPLES))
    elementary[0] = 1
    for coordinate in points.T:
        elementary[1:] += coordinate * elementary[:-1]

    values = np.ones((len(links), SAMPLES))
    factors = np.eye(len(links))
    for m, (i, j) in enumerate(links[1:], 1):
        value = values[i] * values[j] if j else elementary[i]
        for _ in range(2):  # the second pass removes what cancellation left
            overlaps = values[:m] @ (weights * value)
            value = value - overlaps @ values[:m]
            factors[m, :m] -= overlaps
        norm = np.sqrt(weights @ value**2)
        values[m] = value / norm
        factors[m] /= norm
    return factors
