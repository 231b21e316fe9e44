from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from truth import exponents, monomial, polygon_monomial

import nodeelim

DATA = Path(__file__).parents[1] / "data"


@pytest.mark.parametrize("extension", ["json", "csv", "txt", "npz"])
@pytest.mark.parametrize("digits", [17, 40])
def test_verify_reads_what_we_write(tmp_path, extension, digits):
    nodeelim.refine(nodeelim.get("T2xC1", 5), digits).save(tmp_path / f"rule.{extension}")
    report = nodeelim.verify(tmp_path / f"rule.{extension}", digits=digits - 1)
    assert (report.ok, report.valid, report.domain, report.degree) == (True, True, "T2xC1", 5)


def test_numbers_round_trip_exactly(tmp_path):
    rule = nodeelim.get("T3", 9)
    for name in ("r.json", "r.csv", "r.txt", "r.npz"):
        rule.save(tmp_path / name)
    assert nodeelim.load(tmp_path / "r.json") == rule
    assert np.array_equal(np.loadtxt(tmp_path / "r.csv", delimiter=",", skiprows=1), rule.table())
    assert np.array_equal(np.loadtxt(tmp_path / "r.txt"), rule.table())
    assert np.array_equal(np.load(tmp_path / "r.npz")["nodes"], rule.nodes)


@pytest.mark.parametrize("name", ["plain", "digits", "shape"])
def test_rule_files_of_format_1_open_whole(name, tmp_path):
    path = DATA / "format1" / f"{name}.json"
    nodeelim.load(path).save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == path.read_bytes()
    assert nodeelim.verify(path).ok


def exact_error(rule, a, exact):
    rows = [list(map(Fraction, row)) for row in rule.decimals]
    return abs(
        sum(row[-1] * np.prod([x**k for x, k in zip(row[:-1], a, strict=True)]) for row in rows)
        - exact
    )


@pytest.mark.parametrize(
    ("name", "degree", "digits"),
    [("T2", 9, 100), ("T4", 9, 34), ("C3", 7, 50), ("C4", 5, 40), ("pyramid", 5, 25)],
)
def test_digits_hold_in_exact_arithmetic(name, degree, digits, tmp_path):
    rule = nodeelim.get(name, degree, space="total")
    nodeelim.refine(rule, digits).save(tmp_path / "rule.json")
    refined = nodeelim.load(tmp_path / "rule.json")
    assert np.abs(refined.nodes - rule.nodes).max() < 1e-9
    assert {len(x.as_tuple().digits) for x in refined.decimals.flat} == {digits}
    for a in exponents(rule.region.dim, degree)[:: 1 + len(rule) // 5]:
        assert exact_error(refined, a, monomial(name, a)) < 10.0 ** (1 - digits)
    report = nodeelim.verify(tmp_path / "rule.json")
    assert (report.ok, report.degree, report.digits) == (True, degree, digits)


def test_digits_on_the_ball_and_on_a_polygon():
    with mpmath.workdps(70):
        exact = Fraction(str(4 * mpmath.pi / 105))
    assert exact_error(nodeelim.refine(nodeelim.get("ball", 5), 60), (2, 2, 0), exact) < 1e-59
    outline = [[0, 0], [1, 0], [0.3, 0.3], [0, 1]]
    rule = nodeelim.build({"polygon": outline}, 4, digits=40, effort=0)
    assert exact_error(rule, (3, 1), polygon_monomial(outline, (3, 1))) < 1e-40


def test_verify_notices_digits_that_are_not_there(tmp_path):
    path = tmp_path / "rule.json"
    rule = nodeelim.refine(nodeelim.get("T2", 6), 50)
    rule.save(path)
    weight = f"{rule.decimals[2, -1]:e}"
    path.write_text(
        path.read_text().replace(weight, f"{weight[:30]}{(int(weight[30]) + 5) % 10}{weight[31:]}")
    )
    report = nodeelim.verify(path)
    assert [finding.kind for finding in report.findings] == ["digits"]
    assert 28 <= report.digits <= 32
    assert not nodeelim.verify(nodeelim.get("T2", 6), digits=30).ok
