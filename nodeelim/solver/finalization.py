"""From a solution in working coordinates to a rule that has passed the independent check."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.common.errors import BuildError, InputError
from nodeelim.common.limits import MAX_DIGITS
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.exact.digits import digits_needed, world_table
from nodeelim.exact.gauss import precise_gauss
from nodeelim.exact.validity import is_valid
from nodeelim.rules.rule import Rule

NARROW_DIGITS = 8  # extra digits for a polygon with narrow arms, which no affine map widens
GAUSS_DIGITS = (30, 60, MAX_DIGITS)


def finalize_rule(domain: Domain, degree: int, points: Points, provenance: dict[str, Any]) -> Rule:
    """The rule in the user's coordinates, with as many digits as it needs to be valid."""
    order = np.lexsort(points[0].T[::-1])
    for rule in _add_digits(domain, degree, (points[0][order], points[1][order]), provenance):
        if is_valid(rule):
            return rule
    raise BuildError(
        f"the rule found for degree {degree} on {domain.name} fails the independent check; "
        "try another seed or a lower degree"
    )


def refined(rule: Rule, digits: int) -> Rule:
    from nodeelim.exact.refinement import refine  # slow to import, and most builds never need it

    return refine(rule, digits)


def make_rule(
    domain: Domain, degree: int, points: Points, provenance: dict[str, Any], digits: int | None
) -> Rule:
    """An unchecked rule in the user's coordinates, with these digits or else in doubles."""
    nodes, weights = points
    if digits is None:
        world = nodes if domain.frame is None else domain.frame.to_world(nodes).astype(float)
        return Rule(domain, degree, world, weights * domain.volume, provenance)
    table = world_table(domain, nodes, weights, digits)
    doubles = table.astype(float)
    facts = provenance | {"written_digits": digits}
    return Rule(domain, degree, doubles[:, :-1], doubles[:, -1], facts, table)


def _add_digits(
    domain: Domain, degree: int, points: Points, provenance: dict[str, Any]
) -> Iterator[Rule]:
    """Yield the rule in doubles, then with more digits for a thin or distant shape or a measure."""
    yield make_rule(domain, degree, points, provenance, None)
    if domain.frame is not None:
        rule = make_rule(domain, degree, points, provenance, digits_needed(domain))
        yield rule
        with suppress(InputError):  # a measure, or a rule too inexact to refine
            digits = digits_needed(domain) + NARROW_DIGITS
            finer = refined(rule, digits)
            # A narrow part loses some of these digits, so the provenance claims no accuracy.
            facts = provenance | {"written_digits": digits}
            yield Rule(domain, degree, finer.nodes, finer.weights, facts, finer.decimals)
    nodes = points[0]
    if isinstance(domain, Measure) and domain.dim == 1 and len(nodes) == degree // 2 + 1:
        precise = precise_gauss(domain.product_rule(degree), nodes, MAX_DIGITS)
        for digits in GAUSS_DIGITS:
            yield make_rule(domain, degree, precise, provenance, digits)
