"""More digits: Newton's method with residuals in high precision and a Jacobian in double."""

from itertools import chain

import numpy as np
from scipy.linalg import svd

from nodeelim.common.arrays import Array
from nodeelim.common.errors import BuildError, InputError
from nodeelim.common.limits import MAX_DIGITS, whole_number
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.exact import moments
from nodeelim.exact.numbers import precision, to_arb, to_decimals, to_fractions
from nodeelim.exact.validity import is_valid
from nodeelim.rules.rule import Rule
from nodeelim.symmetry.detection import Symmetry, symmetries

LEAST_DIGITS = 18  # fewer fit in a float
GUARD = 6  # digits beyond those written, so that ill-conditioning does not reach them
RANK_TOLERANCE = 1e-10


def check_digits(domain: Domain, degree: int, count: int, digits: int) -> None:
    """Refuse a refinement that cannot be done."""
    whole_number("digits", digits, 1, MAX_DIGITS)
    if digits >= LEAST_DIGITS:
        if isinstance(domain, Measure):
            raise InputError("a measure is given in double precision, so it has no more digits")
        moments.require_checkable(domain, degree, count, digits)


def refine(rule: Rule, digits: int) -> Rule:
    """The nearby rule whose `decimals` hold `digits` significant digits, up to 100.

    A rule in double precision already has 17, and is returned as it is for so few.
    """
    domain = rule.region
    check_digits(domain, rule.degree, len(rule), digits)
    if digits < LEAST_DIGITS:
        return rule
    if not moments.residual(rule) < 1e-6:
        raise InputError(f"the rule is not of degree {rule.degree}, so it cannot be refined")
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


def digits_needed(domain: Domain) -> int:
    """Digits that hold a node to double precision relative to a thin or far-off shape."""
    if domain.frame is None:
        return LEAST_DIGITS
    return LEAST_DIGITS + len(str(int(domain.frame.amplification)))


def world_table(domain: Domain, nodes: Array, weights: Array, digits: int) -> Array:
    """Decimal rows (n, d + 1) from working coordinates and weights at unit volume."""
    with precision(digits):
        scaled = to_arb(weights) * to_arb(domain.exact_volume())
    if domain.frame is not None:
        nodes = domain.frame.to_world(to_fractions(nodes))
    return to_decimals(np.column_stack([nodes, scaled]), digits)


def _newton(domain: Domain, degree: int, z: Array, digits: int, working: int) -> Array:
    def rows(nodes: Array) -> "chain[Array]":
        return chain.from_iterable(moments.basis_values(domain, degree, nodes, working))

    nodes, weights = z[:, :-1], z[:, -1]
    group = list(symmetries(domain, nodes.astype(float), weights.astype(float), 1e-11))
    z = _symmetrized(z, group)

    # Differences in high precision are exact to double precision, and serve every basis.
    shift, root = 2.0**-60, np.sqrt(abs(weights.astype(float)))
    columns = []
    shifted = [rows(nodes + to_arb(shift * unit)) for unit in np.eye(domain.dim)]
    for row, *others in zip(rows(nodes), *shifted, strict=True):
        slopes = [(other - row).astype(float) / shift * root / (degree + 1) for other in others]
        columns.append(np.column_stack([*slopes, row.astype(float) * root]).ravel())
    scale = np.column_stack([*[1 / root / (degree + 1)] * domain.dim, root])
    left, singular, right = svd(np.array(columns), full_matrices=False)
    rank = int((singular > RANK_TOLERANCE * singular[0]).sum())

    previous = np.inf
    while True:
        f = np.array([float(row @ z[:, -1] - int(m == 0)) for m, row in enumerate(rows(z[:, :-1]))])
        error = float(np.linalg.norm(f))
        if error < 10.0 ** -(digits + GUARD):
            return z
        if not error < previous / 10:
            raise BuildError(
                f"the refinement stalled at a residual of {error:.0e}: this rule is a singular "
                "solution of its equations. Build one with another seed"
            )
        previous = error
        step = (f @ left[:, :rank] / singular[:rank]) @ right[:rank]
        z = _symmetrized(z - to_arb(step.reshape(z.shape) * scale), group)


def _symmetrized(z: Array, group: list[Symmetry]) -> Array:
    """The mean over the group. A symmetric rule may have more equations than unknowns, and
    then only an exactly symmetric one solves them."""
    if len(group) <= 1:
        return z
    total = z * 0
    for symmetry in group:
        matrix = symmetry.matrix.astype(int).astype(object)
        total[symmetry.targets, :-1] += z[:, :-1] @ matrix[:-1, :-1].T + matrix[:-1, -1]
        total[symmetry.targets, -1] += z[:, -1]
    return np.frompyfunc(lambda x: (x / len(group)).mid(), 1, 1)(total)
