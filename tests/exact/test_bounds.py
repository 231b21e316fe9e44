"""The prover's floating-point bounds, against Arb's own arithmetic and against closed forms."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat
from truth import exponents

from nodeelim.domains import as_domain
from nodeelim.exact.numbers import precision, to_arb
from nodeelim.exact.trusted import theorem
from nodeelim.exact.trusted.enclosure import Enclosure, distance_from_identity, norm_bound
from nodeelim.exact.trusted.orbits import SymmetricRules, exact_group, invariant_dimensions
from nodeelim.exact.trusted.polynomials import Polynomials
from nodeelim.symmetry.group import Group

NAMES = ["C1", "T2", "T3", "T2xC1", "pyramid", "B2", "B3"]


@pytest.fixture(autouse=True)
def many_digits():
    with precision(120):
        yield


def product(first, second):
    return np.array((arb_mat(first.tolist()) * arb_mat(second.tolist())).tolist())


def assert_inside(balls, enclosure):
    gaps = abs(balls - to_arb(enclosure.centre))
    assert all(gap <= radius for gap, radius in zip(gaps.flat, enclosure.radius.flat, strict=True))


def corner(enclosure, rng):
    signs = rng.choice([-1.0, 1.0], enclosure.centre.shape)
    return to_arb(enclosure.centre) + to_arb(signs * enclosure.radius)


@pytest.mark.parametrize("doubt", [0, 1e-17, 1e-9])
@pytest.mark.parametrize("scale", [1, 1e-160, 1e140])
def test_enclosures_hold_arbs_results(doubt, scale):
    rng = np.random.default_rng(0)
    centres = rng.normal(size=(2, 12, 12)) * 10.0 ** rng.integers(-6, 6, (2, 12, 12)) * scale
    a, b = (Enclosure(centre, doubt * abs(centre)) for centre in centres)
    for _ in range(3):
        x, y = corner(a, rng), corner(b, rng)
        assert_inside(x + y, a + b)
        assert_inside(x * y, a * b)
        assert_inside(product(x, y), a @ b)
        assert_inside(x / 3, Enclosure.of(x / 3))


@pytest.mark.parametrize("condition", [1e2, 1e10, 1e17])
@pytest.mark.parametrize("doubt", [0, 1e-12])
def test_the_distance_from_the_identity_is_an_upper_bound(condition, doubt):
    rng = np.random.default_rng(1)
    u, _, vt = np.linalg.svd(rng.normal(size=(10, 14)), full_matrices=False)
    centre = u * np.geomspace(1, 1 / condition, 10) @ vt
    left, right = Enclosure(centre, doubt * abs(centre)), np.linalg.pinv(centre, rcond=0)
    truth = abs(np.eye(10, dtype=int) - product(corner(left, rng), to_arb(right))).sum(axis=1)
    bound = distance_from_identity(left, right)
    assert all(row <= bound for row in truth)
    assert bound < 100 * condition * (doubt + 1e-14)
    assert norm_bound(right) >= max(sum(map(Fraction, abs(row))) for row in right)


def family(name, full):
    domain = as_domain(name)
    group = exact_group(domain, Group(domain, domain.generators * full).generator_maps)
    fixing = np.arange(len(group)) <= [[0], [1]]
    points = domain.sample(np.random.default_rng(2), 2) * 0.5 + domain.markers().mean(axis=0) * 0.5
    return domain, SymmetricRules(group, fixing), to_arb(np.column_stack([points, [0.03, 0.05]]))


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_the_jacobian_holds_differences_and_changes_within_the_lipschitz_bound(name, full):
    domain, rules, centre = family(name, full)
    basis, step = Polynomials(domain, 4), arb(2) ** -130
    rows = np.arange(len(basis))
    found = theorem.jacobian(basis, rules, rules.table(centre), rows)
    columns = [
        theorem.moment_errors(basis, rules.table(centre + step * unit))
        - theorem.moment_errors(basis, rules.table(centre - step * unit))
        for unit in np.eye(centre.size, dtype=int).reshape(-1, *centre.shape).astype(object)
    ]
    differences = np.array(columns).T / (2 * step)
    assert_inside(differences, Enclosure(found.centre, found.radius + 1e-60))
    assert found.radius.max() < 1e-10
    moved = theorem.jacobian(basis, rules, rules.table(centre + arb(1e-4)), rows)
    bound = theorem.lipschitz_bound(basis, rules, arb(rules.stretch()), 0.01, arb(0.06))
    assert norm_bound(moved.centre - found.centre) < 1e-4 * bound


@pytest.mark.parametrize("name", NAMES)
def test_the_polynomials_span_all_have_zero_integrals_and_stay_within_their_bound(name):
    domain = as_domain(name)
    basis, (nodes, weights) = Polynomials(domain, 4), domain.product_rule(8)
    values = np.array([basis.sums(to_arb(x[None]), np.array([arb(1)])) for x in nodes]).astype(
        float
    )
    assert np.allclose(values.T * weights @ values, np.eye(len(basis)), atol=1e-11)
    assert (values[:, 0] == 1).all() and abs(values).max() < basis.bound()
    monomials = np.array([np.prod(nodes**a, axis=1) for a in exponents(domain.dim, 4)]).T
    assert np.allclose(values @ (values.T * weights @ monomials), monomials, atol=1e-11)


@pytest.mark.parametrize("name", [*NAMES, "C3", "T2xT2", "C1xT2xC1", "T3xT2"])
def test_each_domain_counts_its_symmetries(name):
    assert len(family(name, True)[1].group) == as_domain(name).symmetry_count


def test_invariant_dimensions_match_the_counts_of_partitions():
    """The invariants of the tetrahedron are the polynomials in three of degrees 2, 3 and 4."""
    group = family("T3", True)[1].group
    expected = [sum(np.dot(a, (2, 3, 4)) <= p for a in exponents(3, 10)) for p in range(21)]
    assert invariant_dimensions(group, 20) == expected
