"""What the paper says of its triangle rules of degrees 5, 7 and 9."""

from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np
from scipy.optimize import linear_sum_assignment

from nodeelim.common.arrays import Array
from nodeelim.domains.product import Product
from nodeelim.replication.claims.verdict import Claim, judge
from nodeelim.rules.rule import Rule
from nodeelim.symmetry.detection import describe_symmetry

ROUNDING = 1e-15
NEAR = 0.02  # about a tenth of the distance between neighbouring nodes
SEVEN_DIGITS = 1e-6


def radon_rule() -> Array:
    """Radon's rule of degree 5 in closed form: rows (7, 3) of coordinates and weight."""
    points, weights = [np.full(3, 1 / 3)], [9 / 80]
    for root in (sqrt(15), -sqrt(15)):
        a = (6 + root) / 21
        points += [np.roll([a, a, 1 - 2 * a], k) for k in range(3)]
        weights += [(155 + root) / 2400] * 3
    return np.column_stack([Product((2,)).cartesian(np.array(points)), weights])


def difference(first: Array, second: Array) -> float:
    """The largest difference of a coordinate or weight, once the nodes are paired."""
    if len(first) != len(second):
        return np.inf
    gaps = abs(first[:, None] - second[None]).max(axis=2)
    return float(gaps[linear_sum_assignment(gaps)].max())


def claims(rules: Sequence[Rule], symmetric: Rule) -> Iterator[Claim]:
    for rule in sorted(rules, key=lambda rule: rule.degree):
        method, count = rule.provenance["method"], f"{len(rule)} nodes"
        name, subject = f"T2-{rule.degree}-{method}", f"T2 p={rule.degree} by the method {method}"
        if rule.degree == 7:
            found = describe_symmetry(rule.region, rule.nodes, rule.weights, 1e-10)
            claim = f"{subject} has the rotations and no reflection"
            reason = "all six symmetries are tried, to 1e-10"
            yield judge(
                name, claim, "C3", f"{count}, symmetry {found}", found.startswith("C3"), reason
            )
            continue
        gap = difference(rule.table(), radon_rule() if rule.degree == 5 else symmetric.table())
        ours = f"{count}, difference {gap:.1e}" if np.isfinite(gap) else f"{count}: another rule"
        if rule.degree == 5:
            reason = f"the difference must be below {ROUNDING:.0e}"
            yield judge(
                name, f"{subject} is Radon's rule", "1.14e-16", ours, gap < ROUNDING, reason
            )
            continue
        near = f"{subject} lies near the fully symmetric 19-node rule"
        known = len(symmetric) == 19
        for suffix, published, bound in (
            ("", "nearby", NEAR),
            ("-digits", "seven digits", SEVEN_DIGITS),
        ):
            reason = (
                f"the difference must be below {bound:g}" if known else "that rule was not found"
            )
            claim = near + ", to seven digits" * bool(suffix)
            yield judge(
                name + suffix, claim, published, ours, gap < bound if known else None, reason
            )
