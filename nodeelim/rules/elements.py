"""Rules for the space "element": tensor products, and the collapsed product on the pyramid."""

from collections.abc import Callable, Sequence
from decimal import Context, localcontext
from functools import reduce
from math import prod

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DEGREE, MAX_DIGITS
from nodeelim.domains.gauss import tensor
from nodeelim.domains.product import Product
from nodeelim.rules.cells import LOSSLESS
from nodeelim.rules.gauss import make_gauss_rule
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import ELEMENT

MAX_PRODUCT_NODES = 10**6
GUARD_DIGITS = 3  # of the factors, so that the products of their weights round correctly
REFINEMENT_TOLERANCE = 1e-6  # the furthest that refinement may move a number


def make_product_rule(domain: Product, factors: Sequence[Rule]) -> Rule:
    """The tensor product of one rule for each factor of the domain."""
    count = prod(map(len, factors))
    if count > MAX_PRODUCT_NODES:
        raise InputError(
            f"the product rule on {domain.name} would have {count} nodes; "
            f"the limit is {MAX_PRODUCT_NODES}"
        )
    nodes, weights = reduce(tensor, [(rule.nodes, rule.weights) for rule in factors])
    degree = min(MAX_DEGREE, *(rule.degree for rule in factors))
    summaries = [
        {"domain": r.domain, "degree": r.degree, "nodes": len(r), "method": r.provenance["method"]}
        for r in factors
    ]
    provenance = {"method": "product", "factors": summaries}
    return Rule(domain, degree, nodes, weights, provenance, space=ELEMENT)


def make_pyramid_rule(degree: int) -> Rule:
    """The collapsed product of a Gauss-Jacobi rule on the axis and two Gauss-Legendre rules."""
    nodes, weights = _collapse_gauss_rules(degree)
    provenance = {"method": "collapsed Gauss-Jacobi"}
    return Rule("pyramid", min(degree | 1, MAX_DEGREE), nodes, weights, provenance, space=ELEMENT)


def _collapse_gauss_rules(degree: int, precise: bool = False) -> Points:
    count = degree // 2 + 1
    axis = make_gauss_rule(count, power=2, precise=precise)
    side = make_gauss_rule(count, precise=precise)
    nodes, weights = reduce(tensor, [axis, side, side])
    nodes[:, 1:] *= nodes[:, :1]
    return nodes, weights


def refine_element_rule(rule: Rule, digits: int, refine: Callable[[Rule, int], Rule]) -> Rule:
    """Refine a rule for the space "element" factor by factor, using `refine` on each simplex.

    Newton's method on the whole rule would gain digits only for the polynomials of total degree.
    """
    with localcontext(LOSSLESS):
        if isinstance(rule.region, Product):
            guarded = min(digits + GUARD_DIGITS, MAX_DIGITS)
            tables = [refine(factor, guarded).table() for factor in _split(rule, rule.region)]
            nodes, weights = reduce(tensor, [(table[:, :-1], table[:, -1]) for table in tables])
        else:
            nodes, weights = _collapse_gauss_rules(rule.degree, precise=True)
    table = _round(np.column_stack([nodes, weights]), digits)
    given = rule.table().astype(float)
    if table.shape != given.shape or abs(table.astype(float) - given).max() > REFINEMENT_TOLERANCE:
        raise InputError(
            "a rule for the space element can be refined only if it is a product, "
            "with its nodes in the order in which get returns them"
        )
    provenance = {**rule.provenance, "digits": digits, "written_digits": digits}
    return Rule(
        rule.region, rule.degree, table[:, :-1], table[:, -1], provenance, table, space=ELEMENT
    )


def _split(rule: Rule, domain: Product) -> list[Rule]:
    """Recover the factors of a product rule, each with its nodes in order of first appearance."""
    factors = []
    for block in np.split(rule.nodes, np.cumsum(domain.factors)[:-1], axis=1):
        nodes, firsts, owners = np.unique(block, axis=0, return_index=True, return_inverse=True)
        simplex = Product(block.shape[1:])
        weights = np.bincount(owners.ravel(), rule.weights) * simplex.volume / domain.volume
        order = np.argsort(firsts)
        factors.append(Rule(simplex, rule.degree, nodes[order], weights[order]))
    return factors


def _round(table: Array, digits: int) -> Array:
    """Round Decimals to `digits` significant digits, and keep their trailing zeros."""
    context = Context(prec=digits)
    return np.array([[context.create_decimal(f"{x:.{digits - 1}e}") for x in row] for row in table])
