"""No guess, however corrupted, makes the theorem prove what is false."""

from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb
from truth import exponents, monomial

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.exact import proving
from nodeelim.exact.numbers import precision
from nodeelim.exact.trusted import NotProvedError, distance, theorem
from nodeelim.exact.trusted.guess import Proposition
from nodeelim.exact.trusted.orbits import exact_group
from nodeelim.symmetry.group import Group


@cache
def honest(name, degree):
    """What the theorem is handed for one of the catalogue's rules."""
    calls, enclose = [], theorem.enclose_exact_rule
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(theorem, "enclose_exact_rule", lambda *a: calls.append(a) or enclose(*a))
        assert proving.is_proved(nodeelim.get(name, degree, symmetry="full"))
    return calls[0]


def attempt(claim, guess):
    with precision(80):
        return theorem.enclose_exact_rule(claim, guess)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"degree": lambda p: p + 1}, "shape"),
        ({"nodes": lambda n: n - 1, "order": lambda o: np.arange(6)}, "another number of nodes"),
        ({"order": lambda o: o * 0}, "list each node once"),
        ({"generators": lambda g: g[:1]}, "not the full symmetry group"),
        ({"generators": lambda g: [g[0] * np.nan, g[1]]}, "not a symmetry"),
        ({"generators": lambda g: [g[0] + 0.25, g[1]]}, "not a symmetry"),
        ({"fixing": lambda f: f & False}, "no element"),
        ({"fixing": lambda f: f.astype(int)}, "type"),
        ({"rows": lambda rows: rows[:-1], "inverse": lambda r: r[:, :-1]}, "shape"),
        ({"rows": lambda rows: rows[[0, 0, 2, 3, 4]]}, "singular"),
        ({"rows": lambda rows: rows - 21}, "does not exist"),
        ({"inverse": lambda r: r / 3}, "singular"),
        ({"inverse": lambda r: r * np.nan}, "not finite"),
        ({"inverse": lambda r: r.astype("f4")}, "type"),
        ({"inverse": lambda r: r + 0j}, "type"),
        ({"centre": lambda c: c + arb(1e-7)}, "contraction"),
        ({"centre": lambda c: c * [1, 1, -1]}, "positive"),
        ({"centre": lambda c: c + np.array([1, 0, 0])}, "inside"),
        ({"centre": lambda c: c.astype(float)}, "type"),
        ({"centre": lambda c: c.astype(float).astype(object)}, "type"),
        ({"margin": lambda _: 0.2}, "too near a face"),
        ({"margin": lambda _: -1.0}, "inside"),
        ({"margin": lambda _: np.inf}, "not finite"),
    ],
)
def test_the_theorem_checks_each_guess(changes, cause):
    assert len(attempt(*honest("T2", 5))) == 7
    changed = (
        part._replace(**{k: f(getattr(part, k)) for k, f in changes.items() if k in part._fields})
        for part in honest("T2", 5)
    )
    with pytest.raises(NotProvedError, match=cause):
        attempt(*changed)


def test_an_element_listed_twice_does_not_lower_the_count_of_equations():
    """Six nodes reach degree 4 on the triangle, and no rule of degree 5 has so few."""
    claim, guess = honest("T2", 4)
    group = exact_group(claim.domain, guess.generators)
    assert claim.nodes == 6 and len(exact_group(claim.domain, [*group, group[3]])) == 6
    for repeated in group:
        with pytest.raises(NotProvedError):
            attempt(claim._replace(degree=5), guess._replace(generators=[*group, repeated]))


def test_the_group_of_another_domain_is_refused():
    prism = as_domain("prism")
    claim, guess = honest("C3", 3)
    with pytest.raises(NotProvedError, match="not a symmetry of C3"):
        attempt(claim, guess._replace(generators=Group(prism, prism.generators).generator_maps))


def corrupted(array, rng):
    array = np.array(array)
    spot = tuple(rng.integers(array.shape))
    way = rng.integers(5)
    if way == 0 and array.dtype == bool:
        array[spot] ^= True
    elif way <= 1 and array.dtype != bool:
        array[spot] += 1 if array.dtype.kind == "i" else rng.normal() * 10.0 ** rng.integers(-70, 1)
    elif way == 2:
        array = np.roll(array, 1, axis=rng.integers(array.ndim))
    elif way == 3:
        array[spot[0]] = array[0]
    else:
        array = np.delete(array, 0, axis=0) if len(array) > 1 else np.concatenate([array, array])
    return array


@pytest.mark.parametrize(
    ("name", "degree"), [("T2", 4), ("T2", 5), ("C2", 5), ("T3", 3), ("prism", 2)]
)
def test_whatever_is_proved_from_corrupted_guesses_is_true(name, degree):
    """The balls must then hold every monomial's integral, by the closed form."""
    rng, proved = np.random.default_rng(degree), 0
    for _ in range(150):
        claim, guess = honest(name, degree)
        claim = claim._replace(fully_symmetric=False, degree=claim.degree + (rng.random() < 0.2))
        for part in rng.choice(guess._fields, rng.integers(1, 3), replace=False):
            value = getattr(guess, part)
            changed = value * 10 ** rng.normal() if part == "margin" else corrupted(value, rng)
            guess = guess._replace(**{part: changed})
        try:
            balls = attempt(claim, guess)
        except NotProvedError:
            continue
        proved += 1
        assert len(balls) == claim.nodes and all(weight > 0 for weight in balls[:, -1])
        with precision(80):
            for a in exponents(claim.domain.dim, claim.degree):
                mean = monomial(claim.domain.name, a) / claim.domain.exact_volume()
                found = balls[:, -1] @ np.prod(balls[:, :-1] ** np.array(a, object), axis=1)
                assert found.overlaps(arb(mean.numerator) / mean.denominator)
    assert 10 < proved < 120


def test_a_shape_is_outside_the_theorem():
    shape = as_domain({"vertices": [[0, 0], [1, 0], [1, 1]]})
    with pytest.raises(NotProvedError, match="does not apply"):
        attempt(Proposition(shape, 5, 7), honest("T2", 5)[1])


def test_the_radius_is_bounded_from_above_in_the_given_coordinates():
    balls = np.array([[arb(0.25, 1e-3), arb(0.5)]])
    cell = np.array([[2]]), np.array([-1]), np.array([Fraction(2, 3)])
    assert distance.radius(balls, *cell, np.array([[Decimal("-0.5"), Fraction(1, 3)]])) == 0.0021
    assert distance.radius(balls, *cell, np.array([[-0.5, 0.5]])) == 0.17
    for numbers in ([[0.5, np.nan]], [[0.5, 1], [0.5, 1]], [["0.5", "1"]]):
        with pytest.raises(NotProvedError):
            distance.radius(balls, *cell, np.array(numbers))
