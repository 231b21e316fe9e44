"""A proof must fail wherever it would be wrong, and its radius must cover the truth."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import arb

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.exact import proving
from nodeelim.exact.trusted import NotProvedError, theorem
from nodeelim.exact.trusted.orbits import exact_group

DATA = Path(__file__).parents[1] / "data"


def radon():
    rows = [[mpmath.mpf(2) / 3, mpmath.mpf(1) / 3, mpmath.mpf(9) / 80]]
    for root in (mpmath.sqrt(15), -mpmath.sqrt(15)):
        a, weight = (6 + root) / 21, (155 + root) / 2400
        rows += [[1 - a, a, weight], [2 * a, a, weight], [1 - a, 1 - 2 * a, weight]]
    return "T2", 5, rows


def gauss():
    x, w = mpmath.sqrt(mpmath.mpf(3) / 20), mpmath.mpf(5) / 18
    return "C1", 5, [[0.5 - x, w], [mpmath.mpf(0.5), 1 - 2 * w], [0.5 + x, w]]


def as_rule(name, degree, table):
    return nodeelim.Rule(name, degree, table[:, :-1], table[:, -1])


@pytest.mark.parametrize("size", [0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6])
@pytest.mark.parametrize("closed_form", [radon, gauss])
def test_the_radius_covers_a_displacement(closed_form, size):
    """Both rules are isolated, so no other exact one is nearer."""
    with mpmath.workdps(50):
        name, degree, exact = closed_form()
        for seed in range(3):
            table = np.array(exact, dtype=float)
            table += size * np.random.default_rng(seed).uniform(-1, 1, table.shape)
            truth = abs(np.array(exact) - table).max()
            proof = nodeelim.prove(as_rule(name, degree, table))
            assert proof.proved and truth <= proof.radius < 1.2 * truth + 3e-16


def test_the_radius_is_in_the_files_own_coordinates_and_digits(tmp_path):
    (tmp_path / "rule.txt").write_text("-0.7745967 0.5555556\n0 0.8888889\n0.7745967 0.5555556\n")
    proof = nodeelim.prove(tmp_path / "rule.txt")
    assert (proof.proved, proof.degree) == (True, 5)
    assert 0.5555556 - 5 / 9 <= proof.radius < 5e-8
    fine = nodeelim.refine(nodeelim.get("T2", 5), 30)
    with mpmath.workdps(60):
        exact = sorted(row[-1] for row in radon()[2])
        gaps = [
            abs(mpmath.mpf(str(w)) - x)
            for w, x in zip(sorted(fine.decimals[:, -1]), exact, strict=True)
        ]
    assert max(gaps) <= nodeelim.prove(fine).radius < 1e-24


@pytest.mark.parametrize("name", ["C3", "T2xC1", "pyramid", "B2", "B3", "T4", "T2xT2", "C5", "T6"])
def test_every_kind_of_domain_is_covered(name):
    proof = nodeelim.prove(nodeelim.get(name, 4))
    assert proof.proved and proof.radius < 1e-13


@pytest.mark.parametrize(
    ("name", "degree"), [("T2", 5), ("C1", 7), ("T2", 9), ("C2", 7), ("B2", 7)]
)
def test_a_degree_too_high_is_not_proved(name, degree, monkeypatch):
    rule = nodeelim.build(name, degree, effort=0.02)
    assert nodeelim.prove(rule).proved
    assert not nodeelim.prove(rule, degree=degree + 1).proved
    monkeypatch.setattr(proving, "LARGEST_RESIDUAL", 1e9)  # the theorem, not this shortcut, decides
    assert not nodeelim.prove(rule, degree=degree + 1).proved


@pytest.mark.parametrize("inset", [0, 1e-15, 1e-12, 1e-7])
def test_an_isolated_rule_on_a_face_is_not_proved(inset):
    """The symmetric rules of degree 2 with three nodes are this one and one far from it."""
    midpoints = np.array([[0.5, 0], [1, 0.5], [0.5, 0.5]])
    nodes = midpoints + inset * ([2 / 3, 1 / 3] - midpoints)
    proof = nodeelim.prove(nodeelim.Rule("T2", 2, nodes, [1 / 6] * 3))
    assert not proof.proved and ("face" in proof.reason or "inside" in proof.reason)


@pytest.mark.parametrize("apart", [0, 1e-13, 1e-8])
def test_repeated_nodes_are_not_proved(apart):
    table = nodeelim.get("T2", 5).table()
    table[0, -1] /= 2
    table = np.vstack([table, table[0] + [apart, 0, 0]])
    assert not nodeelim.prove(as_rule("T2", 5, table)).proved


def test_a_false_symmetry_proves_nothing(monkeypatch):
    domain, mirror = as_domain("T2"), np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]])
    with pytest.raises(NotProvedError, match="is none"):
        exact_group(domain, [mirror])
    rule = nodeelim.build("T2", 7, symmetry="C3", effort=0.02)
    whole = proving.Group(domain, domain.generators)
    monkeypatch.setattr(proving, "_groups", lambda *_: [whole])
    assert not nodeelim.prove(rule).proved


@pytest.fixture
def guesses(monkeypatch):
    """What the theorem is handed for Radon's rule, at the precision that it gets."""
    calls, enclose = [], theorem.enclose_exact_rule
    monkeypatch.setattr(theorem, "enclose_exact_rule", lambda *a: calls.append(a) or enclose(*a))
    assert nodeelim.prove(nodeelim.get("T2", 5)).proved
    names = "domain", "degree", "rules", "centre", "rows", "inverse", "margin"

    def attempt(**changes):
        given = dict(zip(names, calls[0], strict=True))
        with proving.precision(80):
            return enclose(**given | {key: change(given[key]) for key, change in changes.items()})

    return attempt


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"degree": lambda p: p + 1}, "shape"),
        ({"rows": lambda rows: rows[:-1], "inverse": lambda r: r[:, :-1]}, "shape"),
        ({"rows": lambda rows: rows[[0, 0, 2, 3, 4]]}, "singular"),
        ({"inverse": lambda r: r / 3}, "singular"),
        ({"inverse": lambda r: r * np.nan}, "positive"),
        ({"centre": lambda c: c + arb(1e-7)}, "contraction"),
        ({"centre": lambda c: c * [1, 1, -1]}, "positive"),
        ({"centre": lambda c: c + [1, 0, 0]}, "inside"),  # noqa: RUF005
        ({"margin": lambda _: 0.2}, "too near a face"),
        ({"margin": lambda _: -1.0}, "inside"),
    ],
)
def test_the_theorem_checks_each_guess(guesses, changes, cause):
    assert len(guesses()) == 7
    with pytest.raises(NotProvedError, match=cause):
        guesses(**changes)


def test_the_command_and_its_exit_status(cli):
    cli("get", "T3", 5, "--cell", "pyfr", "-o", "rule.txt")
    status, output, _ = cli("prove", "rule.txt", "--json")
    report = json.loads(output)
    assert (status, report["proved"], report["symmetry"], report["degree"]) == (0, True, "S4", 5)
    assert report["radius"] < 1e-14
    status, output, _ = cli("prove", DATA / "format1/singular.json")
    assert status == 1 and "singular" in output and "does not say whether" in output
    status, _, messages = cli("prove", DATA / "format1/shape.json")
    assert status == 2 and "named domains" in messages


def test_distances_are_bounded_from_above():
    numbers = np.array([Decimal("0.1"), Fraction(1, 3)])
    assert 1 / 6 < theorem.distance_bound(np.array([arb(0.1), arb(0.5)]), numbers) < 0.17
