"""Each hypothesis of the theorem is failed alone, by a guess small enough to follow by hand.

Most are for degree 1 on [0, 1], where the polynomials are 1 and sqrt(3) (1 - 2 x).
"""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import arb

from nodeelim.domains import as_domain
from nodeelim.exact.numbers import precision, to_arb
from nodeelim.exact.trusted import NotProvedError, distance, orbits, theorem
from nodeelim.exact.trusted.enclosure import (
    Enclosure,
    distance_from_identity,
    norm_bound,
    rounded_up,
)
from nodeelim.exact.trusted.guess import Guess, Proposition
from nodeelim.exact.trusted.orbits import SymmetricRules, exact_group
from nodeelim.exact.trusted.polynomials import Polynomials

LINE, TRIANGLE = as_domain("C1"), as_domain("T2")
TURN = np.array([[0, -1, 1], [1, -1, 0], [0, 0, 1]])  # of the triangle 0 < y < x < 1
U = Fraction(1, 2**53)


@pytest.fixture(autouse=True)
def many_digits():
    with precision(80):
        yield


def free_rules(count):
    return SymmetricRules(exact_group(LINE, []), np.ones((count, 1), bool))


def guess_for(rows, margin=0.1, scale=1):
    """For nodes and weights on the line, with `scale` times the pseudo-inverse."""
    x, w = np.transpose(rows)
    jacobian = np.array([[0 * w, -2 * 3**0.5 * w], [1 + 0 * w, 3**0.5 * (1 - 2 * x)]])
    inverse = scale * np.linalg.pinv(jacobian.transpose(1, 2, 0).reshape(2, -1))
    places = np.arange(len(rows))
    centre = to_arb(np.array(rows, float))
    return Guess([], np.ones((len(rows), 1), bool), centre, np.arange(2), inverse, margin, places)


def enclose(guess):
    return theorem.enclose_exact_rule(Proposition(LINE, 1, len(guess.order)), guess)


@pytest.mark.parametrize(
    ("passing", "failing", "cause"),
    [
        (([[0.4, 0.5], [0.6, 0.5]],), ([[0.5, 0.5], [0.5, 0.5]],), "distinct"),
        (  # each node is in doubt by 1e-9
            ([[0.5 - 1e-8, 0.5], [0.5 + 1e-8, 0.5 + 1e-9]],),
            ([[0.5 - 9e-10, 0.5], [0.5 + 9e-10, 0.5 + 1e-9]],),
            "distinct",
        ),
        (
            ([[0.45, 0.25], [0.4, 0.25], [0.6, 0.25], [0.55, 0.25]],),
            ([[0.5, 0.25], [0.4, 0.25], [0.6, 0.25], [0.5, 0.25]],),
            "distinct",
        ),
        (([[0.5, 1 - 1e-9], [0.6, 1e-9]],), ([[0.5, 1 + 1e-8], [0.6, 1e-9]],), "positive"),
        (([[0.4, 0.5], [0.6, 0.5]],), ([[0.5, 1], [0.6, 0]],), "positive"),
        (([[0.5, 1]], 0.249), ([[0.5, 1]], 0.251), "too near a face"),
        (([[0.5, 1]], 0.24999), ([[0.5, 1.0001]], 0.24999), "too near a face"),
        (([[0.5, 1]], 1e-9), ([[0.5, 1]], 0.0), "strictly inside"),
        (([[0.5, 1]], 0.1, 0.51), ([[0.5, 1]], 0.1, 0.49), "singular"),
        # With margin 0.2, L is about 2 * 5 * (5 + 2) = 70 times scale^2, and r twice the error.
        (([[0.5, 1.0034]], 0.2), ([[0.5, 1.0036]], 0.2), "contraction"),
        (([[0.5, 1.0031]], 0.2, 0.75), ([[0.5, 1.0033]], 0.2, 0.75), "contraction"),
    ],
)
def test_each_hypothesis_decides_alone(passing, failing, cause):
    assert len(enclose(guess_for(*passing))) == len(passing[0])
    with pytest.raises(NotProvedError, match=cause):
        enclose(guess_for(*failing))


def test_a_node_on_a_face_is_not_inside():
    with pytest.raises(NotProvedError, match="strictly inside"):
        enclose(guess_for([[0, 0.5], [1, 0.5]]))


@pytest.mark.parametrize("error", [1e-6, -1e-6])
def test_the_balls_hold_the_midpoint_rule_though_the_inverse_is_poor(error):
    ((node, weight),) = enclose(guess_for([[0.5, 1 + error]], scale=0.51))
    assert node.contains(arb(0.5)) and weight.contains(arb(1))


def test_the_balls_come_in_the_order_asked_for_and_ignore_the_radii_of_the_guess():
    guess = guess_for([[0.25, 0.5], [0.75, 0.5]])
    balls = enclose(guess._replace(order=np.array([1, 0]), centre=guess.centre + arb(0, 0.3)))
    assert balls.astype(float).tolist() == [[0.75, 0.5], [0.25, 0.5]]


def test_the_balls_hold_every_rule_that_the_contraction_may_reach():
    """Three nodes of degree 1 on the triangle. Only their weight matters, so R may move them."""
    centre = to_arb(np.array([[0.5, 0.125, 1 / 3 + 1e-12]]))
    inverse = np.array([[100], [-100], [1 / 3]])
    guess = Guess([TURN], [[True, False, False]], centre, [0], inverse, 0.01, np.arange(3))
    balls = theorem.enclose_exact_rule(Proposition(TRIANGLE, 1, 3), guess)
    rules = SymmetricRules(exact_group(TRIANGLE, [TURN]), np.array(guess.fixing))
    assert rules.stretch() == 2
    for y in (-5.99e-12, 5.99e-12):
        reached = rules.table(centre + to_arb(inverse.T * y))
        assert all(ball.contains(x) for ball, x in zip(balls.flat, reached.flat, strict=True))


def test_the_stretch_is_rounded_up_and_covers_the_weights():
    group = exact_group(TRIANGLE, [TURN])
    assert SymmetricRules(group, np.array([[True, True, True]])).stretch() == 1
    rules = SymmetricRules(group, np.array([[True, True, False]]))
    rules.numerators[0, 0, :2] = 2, -1
    assert rules.stretch() == 2  # for 3/2


@pytest.mark.parametrize(
    ("degree", "count", "speed", "weight"), [(1, 20, 1, 1e-3), (1, 1, 30, 1e-3), (2, 1, 1, 500)]
)
def test_the_lipschitz_bound_exceeds_the_second_differences(degree, count, speed, weight):
    basis, step = Polynomials(LINE, degree), arb(1e-9)
    table = to_arb(np.full((count, 2), [0.5, weight]))
    bound = theorem.lipschitz_bound(basis, free_rules(count), arb(speed), 0.249, arb(weight))
    for signs in product((-1, 1), repeat=2):
        move = step * speed * np.array(signs, object)
        below, here, above = (theorem.moment_errors(basis, table + k * move) for k in (-1, 0, 1))
        assert all(abs(change) < bound for change in (below - 2 * here + above) / step**2)


def test_the_lipschitz_bound_by_hand():
    """Up to degree 2 the largest sum of coefficients is that of sqrt(5) (3 u^2 - 1) / 2, below 5.
    So Markov's inequality bounds first derivatives by 5 * 32, and second ones by 5 * 32^2."""
    bound = theorem.lipschitz_bound(Polynomials(LINE, 2), free_rules(7), arb(3), 0.125, arb(0.5))
    assert bound == 7 * 3**2 * (0.5 * 5 * 32**2 + 2 * 5 * 32)


@pytest.mark.parametrize("name", ["C1", "C3", "T3", "pyramid", "B2"])
def test_the_bound_on_the_polynomials_holds_at_the_boundary(name):
    domain = as_domain(name)
    basis, centre = Polynomials(domain, 6), domain.product_rule(1)[0].mean(axis=0)
    nodes = centre + 0.9999 * (domain.markers() - centre)
    for node in to_arb(nodes):
        assert abs(basis.sums(node[None], np.array([arb(1)])).astype(float)).max() < basis.bound()


def test_the_bound_on_the_polynomials_takes_in_every_level():
    triangle = Polynomials(TRIANGLE, 6).bound()
    assert triangle > Polynomials(LINE, 6).bound()
    for prism in ("T2xC1", "C1xT2"):
        assert Polynomials(as_domain(prism), 6).bound() >= triangle


def test_a_maximum_takes_in_the_radii():
    assert theorem._largest(np.array([arb(1), arb(-2, 1)])) >= 3


def test_the_lipschitz_bound_is_told_the_heaviest_weight_of_the_whole_ball(monkeypatch):
    told = []
    monkeypatch.setattr(theorem, "lipschitz_bound", lambda *given: told.append(given[-1]) or 0)
    ((_, weight),) = enclose(guess_for([[0.5, 1.001]]))
    assert told[0] >= weight.abs_upper() > 1.002


def test_no_maximum_passes_over_a_number_that_is_not_finite():
    with pytest.raises(NotProvedError, match="not finite"):
        theorem._largest(np.array([arb(1), arb("nan")]))


def test_sums_over_more_nodes_than_one_chunk(monkeypatch):
    basis = Polynomials(TRIANGLE, 2)
    rules = SymmetricRules(exact_group(TRIANGLE, [TURN]), np.array([[True, False, False]] * 2))
    table = rules.table(to_arb(np.array([[0.5, 0.125, 0.1], [0.7, 0.2, 0.2]])))

    def results():
        jacobian = theorem.jacobian(basis, rules, table, np.arange(6)).centre
        return np.column_stack([theorem.moment_errors(basis, table).astype(float), jacobian])

    whole = results()
    monkeypatch.setattr(theorem, "CHUNK", 2)
    assert np.allclose(results(), whole, atol=1e-13)


@pytest.mark.parametrize("terms", [1, 1000])
def test_the_radii_are_at_least_highams_bounds(terms):
    """The errors that happen are far smaller, so a comparison with Arb would not show this."""
    gamma = terms * U / (1 - terms * U)
    row = Enclosure(np.ones((1, terms)), np.zeros((1, terms)))
    column = row.reshape(terms, 1)
    assert (row @ column).radius[0, 0] >= gamma * terms
    assert rounded_up(1.0, terms) >= 1 + gamma and norm_bound(row.centre) >= terms * (1 + gamma)
    shares = np.full((terms, 1), 2.0**-10)
    assert distance_from_identity(row, shares) >= 1 - terms * (1 - gamma) / 1024
    assert distance_from_identity(Enclosure(0 * row.centre, row.centre), column.centre) >= (
        1 + terms * (1 + gamma)
    )
    wide = Enclosure(row.centre, row.centre)
    assert (wide @ wide.reshape(terms, 1)).radius[0, 0] >= 3 * terms * (1 + gamma)


def test_the_radii_cover_their_own_rounding_and_underflow():
    one, tiny = np.ones(1), np.full(1, 2.0**-60)
    assert (Enclosure(0 * one, one) + Enclosure(0 * one, tiny)).radius[0] > 1
    assert Enclosure.of(np.array([arb(2) ** -1100])).radius[0] > 0
    assert Enclosure.of(np.array([arb(0, 1)])).radius[0] >= 1
    lost = Enclosure(np.full(1, 2.0**1000), 0 * one) * Enclosure(np.full(1, 2.0**-1070), 0 * one)
    assert lost.radius[0] >= Fraction(2) ** -70 * U
    nothing, huge = Enclosure.zeros(1, 1), np.full((1, 1), 1e300)
    assert distance_from_identity(nothing, huge) > 2  # an underflow on the left would be magnified
    assert norm_bound(np.array([[1.0, -2, 4], [0, 0, 1]])) >= 7


@pytest.mark.parametrize(
    "matrix",
    [np.eye(2), np.eye(3, dtype=complex), np.diag([1, 1, 2]), np.diag([1.5, 1, 1])],
)
def test_only_integer_affine_maps_are_symmetries(matrix):
    with pytest.raises(NotProvedError, match="not a symmetry"):
        exact_group(TRIANGLE, [matrix])


def test_an_orthogonal_matrix_that_is_not_affine_is_no_symmetry_of_the_ball():
    with pytest.raises(NotProvedError, match="not a symmetry"):
        exact_group(as_domain("B2"), [np.eye(3)[::-1]])


def test_a_rule_without_nodes_is_refused():
    nothing = np.empty((0, 2), object)
    guess = Guess([], np.empty((0, 1), bool), nothing, [0], np.empty((0, 1)), 0.1, np.arange(0))
    with pytest.raises(NotProvedError, match="no element"):
        theorem.enclose_exact_rule(Proposition(LINE, 0, 0), guess)
    with pytest.raises(NotProvedError, match="not those of this rule"):
        distance.radius(nothing, np.array([[1]]), np.array([0]), np.arange(0), nothing)


def test_the_group_has_a_limit(monkeypatch):
    monkeypatch.setattr(orbits, "MAX_GROUP_ORDER", 2)
    with pytest.raises(NotProvedError, match="order exceeds 2"):
        exact_group(TRIANGLE, [TURN])


@pytest.mark.parametrize(
    ("claim", "changes", "cause"),
    [
        (Proposition(LINE, -1, 1), {}, "does not apply"),
        (Proposition(LINE, 1.0, 1), {}, "does not apply"),
        (Proposition(LINE, 1, 1), {"margin": np.float32(0.1)}, "type"),
        (Proposition(LINE, 1, 1), {"rows": np.array([0, 2])}, "does not exist"),
        (Proposition(LINE, 1, 1), {"centre": np.array([[arb(0.5), arb(1, "inf")]])}, "not finite"),
    ],
)
def test_a_claim_or_guess_of_the_wrong_kind(claim, changes, cause):
    with pytest.raises(NotProvedError, match=cause):
        theorem.enclose_exact_rule(claim, guess_for([[0.5, 1]])._replace(**changes))


def test_the_distance_is_never_rounded_down():
    def radius(node, number):
        cell = np.array([[1]]), np.array([0]), np.array([1])
        return distance.radius(np.array([[node, arb(1)]]), *cell, np.array([[number, 1]], object))

    assert radius(arb(0), Fraction(1, 4) + Fraction(1, 10**30)) == 0.26
    assert radius(arb(0), Fraction(-251, 1000)) == 0.26
    assert 1e-110 <= radius(arb(0), 0) < 2e-110
    with pytest.raises(NotProvedError, match="not finite"):
        radius(arb("nan"), 0)
