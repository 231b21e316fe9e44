"""The rule for a shape or a measure on which node elimination fails.

By Caratheodory's theorem, at most M of the nodes of a positive rule, with new positive weights,
give the same M moments. Non-negative least squares finds them. The basis is that of the independent
check, whose high precision handles slivers and distant parts.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from warnings import warn

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import BuildError, InputError, InputWarning
from nodeelim.domains.base import MARGIN, Domain
from nodeelim.domains.measure import Measure
from nodeelim.domains.triangulated import Triangulated
from nodeelim.exact import moments
from nodeelim.exact.digits import digits_needed
from nodeelim.exact.numbers import precision
from nodeelim.exact.validity import SEPARATION, find_interior, find_repeated, is_valid
from nodeelim.rules.rule import Rule
from nodeelim.solver.finalization import make_rule

CHUNK = 2048  # nodes whose basis values exist in high precision at one time
FINEST = 1e-12  # in a narrower simplex, the smallest allowed margin excludes most points
MOST_VALUES = 5 * 10**7  # candidate nodes times equations


def fall_back(domain: Domain, degree: int, provenance: dict[str, Any]) -> Rule:
    """Subsample a fine rule to at most M nodes and warn, or raise an error with the cause."""
    rule = _subsample_rule(domain, degree, provenance | {"method": "subsampling"})
    if rule is not None:
        warn(
            f"node elimination failed on this {domain.name}, so the rule was subsampled from a "
            f"finer one. It is valid, with {len(rule)} nodes; n_opt is {domain.n_opt(degree)}",
            InputWarning,
            3,
        )
        return rule
    failure = f"no valid rule of degree {degree} was found on this {domain.name}"
    if isinstance(domain, Measure) and (obstacles := _list_obstacles(domain, degree)):
        raise InputError(f"{failure}. {' '.join(obstacles)}")
    if isinstance(domain, Triangulated) and domain.widths.min() < FINEST:
        raise InputError(
            f"{failure}. Parts of it are narrower than {FINEST:g} of its size, too narrow "
            "for nodes in double precision. Remove them, or lower the degree."
        )
    raise BuildError(f"{failure}, by elimination or by subsampling; try a lower degree")


def _list_obstacles(measure: Measure, degree: int) -> list[str]:
    """Sentences that say why a measure is not itself a valid rule."""
    nodes, weights = measure.product_rule(degree)
    obstacles = []
    if (outer := ~find_interior(measure, nodes)).any():
        obstacles.append(
            f"The nodes of a valid rule lie {MARGIN:g} inside the support, but "
            f"{100 * weights[outer].sum():.3g}% of the mass lies on the boundary or nearer to it "
            "than that. Name another support, or lower the degree."
        )
    nodes = np.unique(nodes, axis=0)
    if (close := find_repeated(measure, nodes)).any():
        obstacles.append(
            f"The nodes of a valid rule are {SEPARATION * measure.extent:.1g} apart, but the "
            f"measure has tighter clusters, which hold {close.sum()} of its {len(nodes)} nodes. "
            "Merge each cluster into one node, or lower the degree."
        )
    return obstacles


def _subsample_rule(domain: Domain, degree: int, provenance: dict[str, Any]) -> Rule | None:
    """A valid rule on some of the nodes of a finer rule, or None if none is found."""
    for candidates, digits in _list_candidates(domain, degree):
        # The weights are fitted to the rounded nodes, so that rounding adds no error.
        unweighted = make_rule(domain, degree, (candidates, np.ones(len(candidates))), {}, digits)
        weights = _fit_weights(domain, degree, unweighted.table())
        if weights.any():
            chosen = candidates[weights > 0], weights[weights > 0]
            rule = make_rule(domain, degree, chosen, provenance, digits)
            if is_valid(rule):
                return rule
    return None


def _fit_weights(domain: Domain, degree: int, table: Array) -> Array:
    """Fit non-negative weights (n,), at unit volume, to the moments. They are zero for nodes that
    are not interior, and for all nodes if the fit fails."""
    from scipy.optimize import nnls  # slow to import

    weights = np.zeros(len(table))
    inside = find_interior(domain, moments.local_nodes(domain, table))
    if not inside.any():
        return weights
    chunks = np.array_split(table[inside], 1 + inside.sum() // CHUNK)
    values = np.hstack([_evaluate_basis(domain, degree, chunk) for chunk in chunks])
    norms = np.linalg.norm(values, axis=0)
    integrals = np.eye(len(values))[0]
    if np.isfinite(norms).all():
        with suppress(RuntimeError):  # the iteration limit
            weights[inside] = nnls(values / norms, integrals, maxiter=100 * len(values))[0] / norms
    return weights


def _list_candidates(domain: Domain, degree: int) -> Iterator[tuple[Array, int | None]]:
    """Sets of nodes in working coordinates, each with the digits to write them to, or None for
    doubles. They are a measure's own nodes, or those of Gauss rules on a shape's simplices."""
    for exactness in [degree] if isinstance(domain, Measure) else [degree + 2, 2 * degree + 4]:
        if domain.product_size(exactness) * domain.equations(degree) <= MOST_VALUES:
            nodes = np.unique(domain.product_rule(exactness)[0], axis=0)
            yield nodes, None
            if domain.frame is not None:
                yield nodes, digits_needed(domain)


def _evaluate_basis(domain: Domain, degree: int, table: Array) -> Array:
    """The values (M, n) of the orthonormal polynomials at the nodes of a table, as doubles."""
    digits = moments.working_digits(domain, degree, moments.DOUBLE_DIGITS)
    with precision(digits):
        nodes, _ = moments.working_points(domain, table, precise=False)
        by_degree = moments.basis_values(domain, degree, nodes, digits)
        return np.array([row for rows in by_degree for row in rows], dtype=float)
