"""A proof must fail wherever it would be wrong, and its radius must cover the truth."""

import json
from pathlib import Path

import mpmath
import numpy as np
import pytest

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.exact import proving
from nodeelim.exact.trusted import NotProvedError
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
    proof = nodeelim.prove(nodeelim.get(name, 4, space="total"))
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
def test_a_file_with_repeated_nodes_is_not_proved(apart):
    table = nodeelim.get("T2", 5).table()
    table[0, -1] /= 2
    table = np.vstack([table, table[0] + [apart, 0, 0]])
    assert not nodeelim.prove(as_rule("T2", 5, table)).proved


def test_a_false_symmetry_proves_nothing(monkeypatch):
    domain, mirror = as_domain("T2"), np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]])
    with pytest.raises(NotProvedError, match="not a symmetry"):
        exact_group(domain, [mirror])
    rule = nodeelim.build("T2", 7, symmetry="C3", effort=0.02)
    whole = proving.Group(domain, domain.generators)
    monkeypatch.setattr(proving, "_groups", lambda *_: [whole])
    assert not nodeelim.prove(rule).proved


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


@pytest.mark.parametrize("digits", [16, 17, 19, 25])
def test_the_radius_is_measured_from_the_numbers_as_printed(tmp_path, digits):
    """Gauss's rule of two nodes is the only one, so its distance from a text is known."""
    rng = np.random.default_rng(digits)
    with mpmath.workdps(50):
        exact = [0.5 + sign * mpmath.sqrt(3) / 6 for sign in (-1, 1)]
        for _ in range(12):
            texts = [mpmath.nstr(x + 3e-16 * rng.uniform(-1, 1), digits) for x in exact]
            truth = max(abs(mpmath.mpf(text) - x) for text, x in zip(texts, exact, strict=True))
            arrays = '"nodes": [[{}], [{}]], "weights": [0.5, 0.5]'.format(*texts)
            for name, content in {
                "ours.json": f'{{"format": 1, "domain": "C1", "degree": 3, {arrays}}}',
                "theirs.json": f"{{{arrays}}}",
                "rule.txt": "{} 0.5\n{} 0.5\n".format(*texts),
            }.items():
                (tmp_path / name).write_text(content)
                radius = nodeelim.prove(tmp_path / name, degree=3).radius
                assert truth <= radius < 1.1 * truth + 1.2e-16, content


@pytest.mark.skipif(np.finfo(np.longdouble).eps > 1e-18, reason="long double is double here")
def test_an_archive_of_long_doubles_keeps_its_digits(tmp_path):
    nodes = 0.5 + np.array([[-1], [1]]) * np.sqrt(np.longdouble(3)) / 6 + [[0], [5e-17]]
    np.savez(tmp_path / "rule.npz", nodes=nodes, weights=[0.5, 0.5])
    assert 4.99e-17 < nodeelim.prove(tmp_path / "rule.npz", degree=3).radius < 1.2e-16


def test_the_radius_of_a_table_of_orbits(tmp_path):
    rows = "1 0.333333333333 0.333333333333 0.333333333334 0.225\n"
    rows += "3 0.101286507323 0.101286507323 0.797426985354 0.377817541634\n"
    rows += "3 0.470142064105 0.470142064105 0.059715871790 0.397182458366\n"
    (tmp_path / "rule.txt").write_text(rows)
    proof = nodeelim.prove(tmp_path / "rule.txt")
    assert (proof.nodes, proof.symmetry) == (7, "D3") and 9.1e-13 <= proof.radius < 1.1e-12


def test_a_rule_counts_as_proved_only_next_to_the_exact_one():
    rule = nodeelim.get("T2", 7)
    far = nodeelim.Rule("T2", 7, rule.nodes + 1e-7, rule.weights)
    assert proving.is_proved(rule) and nodeelim.prove(far).proved and not proving.is_proved(far)


def test_a_fully_symmetric_rule_is_not_proved_under_less(monkeypatch):
    rule = nodeelim.get("T2", 5)
    monkeypatch.setattr(proving, "_groups", lambda domain, *_: [proving.Group(domain)])
    assert nodeelim.prove(rule).proved and not proving.is_proved(rule)
