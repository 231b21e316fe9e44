"""Moment errors of a rule, degree by degree, in an orthonormal basis at unit volume."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from nodeelim.basis.stieltjes import stieltjes_basis
from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.common.limits import (
    MAX_CHECKED_EQUATIONS,
    MAX_CHECKED_VALUES,
    MAX_DIGITS,
    MAX_SHAPE_EQUATIONS,
)
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.domains.triangulated import Triangulated
from nodeelim.exact import classical
from nodeelim.exact.gram import GramBasis
from nodeelim.exact.numbers import precision, to_arb
from nodeelim.rules.rule import Rule

DOUBLE_DIGITS = 17
HIGH_PRECISION_COST = 20  # how much slower flint's numbers are than long doubles


class DegreeErrors(NamedTuple):
    """A rule's errors on the orthonormal polynomials of exactly one degree."""

    error: float  # 2-norm of their moment errors
    errors: list[float]
    squares: Array  # (n,), the sum of their squares at each node


def working_digits(domain: Domain, degree: int, digits: int) -> int:
    """The precision needed to retain `digits` digits. On a shape, orthogonalizing the monomials
    loses some for each degree, and more if the shape is narrow everywhere."""
    if domain.levels:
        return digits
    width = domain.widths.max() if isinstance(domain, Triangulated) else 1
    return digits + degree * max(6, 3 - int(2 * np.log10(max(width, 1e-20))))


def is_checkable(domain: Domain, degree: int, count: int, digits: int = 0) -> bool:
    """Whether a check of `count` nodes up to `degree` is within the stated limits."""
    precise = digits > DOUBLE_DIGITS or isinstance(domain, Triangulated)
    most = MAX_CHECKED_EQUATIONS if domain.levels else MAX_SHAPE_EQUATIONS
    values = domain.equations(degree) * count * (HIGH_PRECISION_COST if precise else 1)
    return domain.equations(degree) <= most and values <= MAX_CHECKED_VALUES


def require_checkable(domain: Domain, degree: int, count: int, digits: int = 0) -> None:
    """Raise InputError if the check would exceed the size limits."""
    if not is_checkable(domain, degree, count, digits):
        raise InputError(
            f"degree {degree} on {domain.name} is too large: {domain.equations(degree):.4g} "
            f"equations for {count:.4g} nodes. The limits are {MAX_CHECKED_EQUATIONS} equations "
            f"({MAX_SHAPE_EQUATIONS} on a shape or measure), and {MAX_CHECKED_VALUES:.0e} for "
            f"equations times nodes ({HIGH_PRECISION_COST} times less in high precision)"
        )


def working_points(domain: Domain, table: Array, precise: bool) -> Points:
    """Convert rows (n, d + 1) to nodes in the solver's coordinates and weights at unit volume."""
    nodes = table[:, :-1]
    weights = table[:, -1]
    if domain.frame is not None:
        nodes = domain.frame.to_local(nodes)
    if precise or isinstance(domain, Triangulated):
        return to_arb(nodes), to_arb(weights) / to_arb(domain.exact_volume())
    extended = nodes.astype(float).astype(np.longdouble)
    return extended, weights.astype(float).astype(np.longdouble) / domain.volume


def local_nodes(domain: Domain, table: Array) -> Array:
    """The nodes (n, d) of a table in working coordinates, as floats."""
    nodes = table[:, :-1]
    if domain.frame is not None:
        nodes = domain.frame.to_local(nodes).clip(-(10**100), 10**100)
    return nodes.astype(float)


@lru_cache(maxsize=2)
def _gram_basis(domain: Triangulated | Measure, degree: int, digits: int) -> GramBasis:
    return GramBasis(domain, degree)


def basis_values(
    domain: Domain, degree: int, nodes: Array, digits: int
) -> Iterator[Iterable[Array]]:
    """For each degree, the orthonormal polynomials at the nodes. Their means are 1, 0, 0, ..."""
    if domain.levels:
        return islice(classical.values_by_degree(domain.levels, nodes), degree + 1)
    if isinstance(domain, Triangulated | Measure) and nodes.dtype == object:
        return _gram_basis(domain, degree, digits).values_by_degree(nodes)
    basis = stieltjes_basis(domain, degree)
    values = basis.values(nodes.astype(np.longdouble))
    values[1:] -= basis.moments[1:, None]
    return iter(np.split(values, [domain.equations(k) for k in range(degree)]))


def errors_by_degree(
    domain: Domain, table: Array, degree: int, digits: int = 0, give_up: float = np.inf
) -> list[DegreeErrors]:
    """The errors at degrees 0 to `degree`, or up to the first one above `give_up`."""
    found: list[DegreeErrors] = []
    if isinstance(domain, Measure):
        has_polynomials = domain.dim == 1 and domain.distinct_nodes > degree
        digits = MAX_DIGITS if has_polynomials and table.dtype == object else 0
    digits_used = working_digits(domain, degree, max(digits, DOUBLE_DIGITS))
    with precision(digits_used), np.errstate(all="ignore"):
        nodes, weights = working_points(domain, table, digits > DOUBLE_DIGITS)
        for k, rows in enumerate(basis_values(domain, degree, nodes, digits_used)):
            errors = []
            squares = np.zeros(len(weights))
            for row in rows:
                errors.append(float(row @ weights - int(k == 0)))
                squares += row.astype(float) ** 2
            error = float(np.nan_to_num(np.linalg.norm(errors), nan=1e300, posinf=1e300))
            found.append(DegreeErrors(error, errors, squares))
            if error > give_up:
                break
    return found


def residual(rule: Rule) -> float:
    """The 2-norm of all moment errors up to the rule's degree."""
    errors = errors_by_degree(rule.region, rule.table(), rule.degree)
    return float(np.linalg.norm([found.error for found in errors]))
