"""From a solution in working coordinates to a rule that has passed the independent check."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nodeelim.common.arrays import Points
from nodeelim.common.errors import BuildError
from nodeelim.common.limits import MAX_DIGITS
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.exact.digits import digits_needed, world_table
from nodeelim.exact.gauss import precise_gauss
from nodeelim.exact.validity import is_valid
from nodeelim.rules.rule import Rule

NARROW_DIGITS = 8  # for a polygon with narrow arms, which no change of coordinates makes round
GAUSS_DIGITS = (30, 60, MAX_DIGITS)


def finalize_rule(domain: Domain, degree: int, points: Points, provenance: dict[str, Any]) -> Rule:
    """The rule in the user's coordinates, with as many digits as it needs to be valid."""
    order = np.lexsort(points[0].T[::-1])
    for rule in _ever_finer(domain, degree, (points[0][order], points[1][order]), provenance):
        if is_valid(rule):
            return rule
    raise BuildError(
        f"the rule found for degree {degree} on {domain.name} fails the independent check; "
        "try another seed or a lower degree"
    )


def refined(rule: Rule, digits: int) -> Rule:
    from nodeelim.exact.refinement import refine  # slow to import, and most builds never need it

    return refine(rule, digits)


def _ever_finer(
    domain: Domain, degree: int, points: Points, provenance: dict[str, Any]
) -> Iterator[Rule]:
    """The rule in doubles; and then with more digits, for a thin or far-off shape or a measure."""

    def with_digits(points: Points, digits: int) -> Rule:
        table = world_table(domain, *points, digits)
        doubles = table.astype(float)
        facts = provenance | {"written_digits": digits}
        return Rule(domain, degree, doubles[:, :-1], doubles[:, -1], facts, table)

    nodes, weights = points
    world = nodes if domain.frame is None else domain.frame.to_world(nodes).astype(float)
    yield Rule(domain, degree, world, weights * domain.volume, provenance)
    if domain.frame is not None:
        rule = with_digits(points, digits_needed(domain))
        yield rule
        if not isinstance(domain, Measure):
            yield refined(rule, digits_needed(domain) + NARROW_DIGITS)
    if isinstance(domain, Measure) and domain.dim == 1 and len(nodes) == degree // 2 + 1:
        precise = precise_gauss(domain.product_rule(degree), nodes, MAX_DIGITS)
        for digits in GAUSS_DIGITS:
            yield with_digits(precise, digits)
