"""Prepare the inputs of the existence theorem: a group, a refined rule and an inverse Jacobian."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import log10
from typing import Any

import numpy as np
from flint import arb

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_PROVED_ENTRIES, MAX_PROVED_VALUES
from nodeelim.domains.base import Domain, Permutation
from nodeelim.exact import moments
from nodeelim.exact.newton import (
    ON_FACE,
    Linearization,
    OrbitPartition,
    StalledError,
    converge,
    named_jacobian,
)
from nodeelim.exact.numbers import precision, to_fractions
from nodeelim.exact.trusted import NotProvedError, distance, theorem
from nodeelim.exact.trusted.enclosure import norm_bound
from nodeelim.exact.trusted.guess import Guess, Proposition
from nodeelim.exact.trusted.polynomials import Polynomials
from nodeelim.exact.validity import repeated
from nodeelim.rules.rule import Rule
from nodeelim.symmetry.detection import is_fully_symmetric, own_group
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.permutations import read_generators

LARGEST_RESIDUAL = 1e-2  # beyond this, an exact rule nearby would be another rule
MAX_RADIUS = 1e-9  # a rule counts as proved only if the exact one is within this distance
TOLERANCE = 1e-25  # the residual to reach, so that the file's own rounding dominates the radius
GUARD_DIGITS = 60  # so that the proof's own rounding affects neither its bounds nor the radius


@dataclass(frozen=True)
class Existence:
    """Balls (n, d + 1) around an exact rule, row for row, with weights at unit volume."""

    balls: Array
    group: Group
    equations: int


def require_provable(domain: Domain, degree: int, count: int) -> None:
    """Raise InputError for a shape, a measure, or a problem beyond the prover's size limits."""
    if not domain.levels:
        raise InputError(f"proofs cover the named domains, not a {domain.name}")
    moments.require_checkable(domain, degree, count)
    if domain.equations(degree) * count > MAX_PROVED_VALUES:
        raise InputError(
            f"{domain.equations(degree)} equations times {count} nodes exceeds the limit of "
            f"{MAX_PROVED_VALUES:.0e} for a proof"
        )


def enclose(claim: Proposition, table: Array, hint: Sequence[Permutation] = ()) -> Existence:
    """Prove the claim by an exact rule near the rows (n, d + 1), or raise NotProvedError.

    The weights sum to the volume. `hint` generates a group under which the rule was built.
    """
    domain = claim.domain
    rough = table.astype(float)
    require_provable(domain, claim.degree, claim.nodes)
    residual = _require_plausible(domain, claim.degree, rough)
    failures = []
    for group in _groups(domain, rough, residual, hint):
        try:
            return _prove_under_group(group, claim, table)
        except NotProvedError as failure:
            failures.append(failure)
    raise failures[0]


def is_proved(rule: Rule) -> bool:
    """Whether an exact rule of the same degree and size is proved to lie within MAX_RADIUS. If this
    rule is fully symmetric up to rounding, the exact one must be fully symmetric too."""
    domain = rule.region
    table = rule.table()
    symmetric = is_fully_symmetric(domain, rule.nodes, rule.weights / domain.volume)
    claim = Proposition(domain, rule.degree, len(rule), symmetric)
    try:
        balls = enclose(claim, table, read_group_hint(rule.provenance, domain)).balls
    except NotProvedError:
        return False
    with precision(150):
        volumes = to_fractions(np.full(len(rule), domain.exact_volume()))
    return (
        distance.radius(balls, np.eye(domain.dim), np.zeros(domain.dim), volumes, table)
        < MAX_RADIUS
    )


def read_group_hint(provenance: Mapping[str, Any], domain: Domain) -> tuple[Permutation, ...]:
    """The generators of the group in a rule's provenance, if any. The prover tries this group,
    which matters on domains with too many symmetries to search."""
    symmetry = provenance.get("symmetry")
    spec = symmetry.get("generators") if isinstance(symmetry, dict) else None
    try:
        generators = read_generators(str(spec), len(domain.markers()))
        Group(domain, generators)
    except InputError:
        return ()
    return generators


def _require_plausible(domain: Domain, degree: int, rough: Array) -> float:
    if not rough[:, -1].min() > 0:
        raise NotProvedError("a weight is not positive")
    if not domain.distance(rough[:, :-1]).min() > ON_FACE:
        raise NotProvedError("a node lies on a face, or outside")
    if repeated(rough[:, :-1]).any():
        raise NotProvedError("two nodes coincide")
    errors = moments.errors_by_degree(domain, rough, degree, give_up=LARGEST_RESIDUAL)
    if errors[-1].error > LARGEST_RESIDUAL:
        raise NotProvedError(
            f"the moments of degree {len(errors) - 1} are off by {errors[-1].error:.1e}"
        )
    return max(found.error for found in errors)


def _groups(
    domain: Domain, rough: Array, residual: float, hint: Sequence[Permutation]
) -> Iterator[Group]:
    """The groups under which to try the proof, the largest first.

    A Jacobian of full rank under one group has full rank under every larger one, so the smaller
    groups help only if a detected symmetry is merely approximate.
    """
    nodes = rough[:, :-1]
    weights = rough[:, -1] / domain.volume
    tolerances = min(max(1e-10, 30 * residual), 1e-3), max(1e-13, residual)
    found = [own_group(domain, nodes, weights, tolerance) for tolerance in tolerances]
    groups = {group.order: group for group in (Group(domain, hint), *found, Group(domain))}
    return (groups[order] for order in sorted(groups, reverse=True))


def _prove_under_group(group: Group, claim: Proposition, table: Array) -> Existence:
    """Prove the claim under one group, or raise NotProvedError."""
    domain = claim.domain
    degree = claim.degree
    basis = Polynomials(domain, degree)
    with precision(2 * round(log10(float(basis.bound()))) + GUARD_DIGITS):
        exact = np.column_stack(moments.working_points(domain, table, precise=True))
        orbits = OrbitPartition(domain, exact, group.generator_maps)
        rules = orbits.rules
        if len(basis) * orbits.parameters.size > MAX_PROVED_ENTRIES:
            raise NotProvedError(
                f"its Jacobian has over {MAX_PROVED_ENTRIES:.0e} entries, the limit"
            )

        def margin(parameters: Array) -> float:
            nodes = rules.table(parameters.astype(float))[:, :-1]
            return float(domain.distance(nodes).min()) / (4 * domain.dim)

        def linearize(parameters: Array) -> Linearization:
            if not margin(parameters) > 0:
                raise NotProvedError("Newton's method leads onto a face, or outside")
            jacobian = named_jacobian(domain, degree, rules, rules.table(parameters))
            model = Linearization(jacobian, rules, parameters, degree)
            if not model.regular:
                raise NotProvedError("the Jacobian is singular, or too nearly so")
            speed = arb(norm_bound(model.inverse)) * rules.stretch()
            lipschitz = theorem.lipschitz_bound(basis, rules, speed, margin(parameters), arb(1))
            needed.append(min(0.01 / float(lipschitz + 1), TOLERANCE))
            return model

        needed: list[float] = []
        try:
            centre, model = converge(
                orbits.parameters,
                lambda parameters: theorem.moment_errors(basis, rules.table(parameters)),
                linearize,
                lambda _: needed[-1],
            )
        except StalledError as stall:
            raise NotProvedError(
                f"Newton's method stalls at a residual of {stall.args[0]:.0e}"
            ) from stall
        guess = Guess(
            group.generator_maps,
            orbits.fixing,
            centre,
            model.rows,
            model.inverse,
            margin(centre),
            np.argsort(orbits.rows),
        )
        return Existence(theorem.enclose_exact_rule(claim, guess), group, len(model.rows))
