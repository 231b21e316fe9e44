"""Refine a rule to more digits, by Newton's method with residuals in high precision."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import BuildError, InputError
from nodeelim.domains.base import Domain
from nodeelim.exact import moments
from nodeelim.exact.digits import LEAST_DIGITS, check_digits, digits_needed, world_table
from nodeelim.exact.newton import (
    ON_FACE,
    Linearization,
    OrbitPartition,
    StalledError,
    converge,
    named_jacobian,
)
from nodeelim.exact.numbers import precision, to_arb
from nodeelim.exact.trusted import NotProvedError
from nodeelim.exact.trusted.polynomials import Polynomials
from nodeelim.exact.trusted.theorem import moment_errors
from nodeelim.exact.validity import is_valid
from nodeelim.rules.elements import refine_element_rule
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import ELEMENT
from nodeelim.symmetry.detection import own_group

GUARD = 6  # digits beyond those written, so that ill-conditioning does not reach them


def refine(rule: Rule, digits: int) -> Rule:
    """Give a rule more digits, by Newton's method in high precision.

    Parameters
    ----------
    rule : Rule
        It must already be exact to about six digits.
    digits : int
        Significant digits, up to 100. For 17 or fewer, the rule is returned as it is.

    Returns
    -------
    Rule
        Its `decimals` hold the digits, and its `nodes` and `weights` the nearest floats.

    Examples
    --------
    >>> rule = nodeelim.refine(nodeelim.get("interval", 3), 25)
    >>> print(rule.decimals[0, 0])
    0.2113248654051871177454256
    """
    domain = rule.region
    check_digits(domain, rule.degree, len(rule), digits)
    if digits < LEAST_DIGITS:
        return rule
    if not moments.residual(rule) < 1e-6:
        raise InputError(f"the rule is not of degree {rule.degree}, so it cannot be refined")
    if rule.space == ELEMENT:
        return refine_element_rule(rule, digits, refine)
    written = max(digits, digits_needed(domain))
    working = moments.working_digits(domain, rule.degree, written + GUARD)
    with precision(working):
        nodes, weights = moments.working_points(domain, rule.table(), precise=True)
        z = _newton(domain, rule.degree, np.column_stack([nodes, weights]), written, working)
        table = world_table(domain, z[:, :-1], z[:, -1], written)
    refined = Rule(
        domain,
        rule.degree,
        table[:, :-1],
        table[:, -1],
        {**rule.provenance, "digits": written, "written_digits": written},
        table,
    )
    if is_valid(rule) and not is_valid(refined):
        raise BuildError("the refined rule is not valid")
    return refined


def _newton(domain: Domain, degree: int, z: Array, digits: int, working: int) -> Array:
    """Refine the rows z (n, d + 1) while enforcing the rule's symmetries. A symmetric rule may have
    more equations than unknowns, and then only an exactly symmetric one solves them."""
    rough = z.astype(float)
    try:
        group = own_group(domain, rough[:, :-1], rough[:, -1])
        orbits = OrbitPartition(domain, z, group.generator_maps)
    except NotProvedError:
        orbits = OrbitPartition(domain, z, [])
    rules = orbits.rules
    # The prover's polynomials are the quickest, but their coordinates break down at a vertex.
    quick = domain.levels and domain.distance(rough[:, :-1]).min() > ON_FACE
    basis = Polynomials(domain, degree) if quick else None

    def values(nodes: Array) -> Iterator[Array]:
        return chain.from_iterable(moments.basis_values(domain, degree, nodes, working))

    def errors(parameters: Array) -> Array:
        table = rules.table(parameters)
        if basis is not None:
            return moment_errors(basis, table)
        return np.array(
            [v @ table[:, -1] - int(m == 0) for m, v in enumerate(values(table[:, :-1]))]
        )

    def linearize(parameters: Array) -> Linearization:
        if domain.levels:
            jacobian = named_jacobian(domain, degree, rules, rules.table(parameters))
        else:
            jacobian = _differentiate(values, parameters)
        return Linearization(jacobian, rules, parameters, degree)

    try:
        with precision(working + degree):  # the prover's coefficients cancel a digit per degree
            centre, _ = converge(
                orbits.parameters, errors, linearize, lambda _: 10.0 ** -(digits + GUARD)
            )
            return orbits.in_given_order(rules.table(centre))
    except StalledError as stall:
        raise BuildError(
            f"the refinement stalled at a residual of {stall.args[0]:.0e}: this rule is a singular "
            "solution of its equations. Build one with another seed"
        ) from stall


def _differentiate(values: Callable[[Array], Iterator[Array]], table: Array) -> Array:
    """The Jacobian on a shape, by finite differences in high precision."""
    shift = 2.0**-60
    nodes = to_arb(table[:, :-1])
    shifted = [values(nodes + to_arb(shift * unit)) for unit in np.eye(nodes.shape[1])]
    rows = []
    for row, *others in zip(values(nodes), *shifted, strict=True):
        slopes = [(other - row).astype(float) / shift * table[:, -1] for other in others]
        rows.append(np.column_stack([*slopes, row.astype(float)]).ravel())
    return np.array(rows)
