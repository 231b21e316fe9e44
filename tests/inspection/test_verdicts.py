"""`verify` and `prove` claim only what they have established."""

import itertools
import json

import numpy as np
import pytest
from scipy import integrate, special

import nodeelim


def outcome(check, *arguments, **options):
    try:
        return check(*arguments, **options)
    except nodeelim.InputError as error:
        assert "cannot be identified" in str(error)
        return None


@pytest.mark.parametrize(("name", "degree"), [("T2", 2), ("T2", 12), ("T3", 5), ("C3", 5)])
@pytest.mark.parametrize("shift", [0.01, -0.05])
def test_a_moved_orbit_neither_passes_nor_is_proved(name, degree, shift):
    rule = nodeelim.get(name, degree, symmetry="full")
    nodes, weights = rule.on_cell("unit")
    centre = weights @ nodes / weights.sum()
    orbit = np.isclose(weights, weights[np.linalg.norm(nodes - centre, axis=1).argmax()])
    moved = np.where(orbit[:, None], nodes + shift * (centre - nodes), nodes)
    report = outcome(nodeelim.verify, moved, weights=weights)
    assert report is None or not report.ok
    proof = outcome(nodeelim.prove, moved, weights=weights)
    assert proof is None or not proof.proved
    assert nodeelim.verify(moved, name, 1, weights=weights, cell="unit").ok


@pytest.mark.parametrize("degree", [3, 5, 7, 11])
@pytest.mark.parametrize("total", [1, 4 * np.pi])
def test_a_rule_on_the_sphere_is_not_taken_for_one_on_the_cube(degree, total):
    points, weights = integrate.lebedev_rule(degree)
    with pytest.raises(nodeelim.InputError, match=r"cannot be identified.*sphere"):
        nodeelim.verify(points, weights=weights * total / weights.sum())


@pytest.mark.parametrize("weight", [1, 1 / 8])
def test_the_product_rule_on_the_cube_is_not_taken_for_one_on_the_sphere(weight):
    points = np.array(list(itertools.product([-1, 1], repeat=3))) / np.sqrt(3)
    report = nodeelim.verify(points, weights=[weight] * 8)
    assert (report.ok, report.domain, report.degree) == (True, "C3", 3)


FAMILIES = {
    "Hermite": special.roots_hermite,
    "Laguerre": special.roots_laguerre,
    "Chebyshev": special.roots_chebyt,
    "Chebyshev, second kind": special.roots_chebyu,
    "Jacobi": lambda count: special.roots_jacobi(count, 1, 0),
    "shifted Jacobi": lambda count: special.roots_sh_jacobi(count, 3, 3),
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("count", [3, 4, 9])
@pytest.mark.parametrize("normalized", [False, True])
def test_a_rule_for_a_weight_function_gets_no_diagnosis(family, count, normalized):
    points, weights = FAMILIES[family](count)
    with pytest.raises(nodeelim.InputError, match=r"cannot be identified.*weight function"):
        nodeelim.verify(points, weights=weights / (weights.sum() if normalized else 1))


def test_the_measure_that_the_message_asks_for_confirms_the_rule(cli):
    nodes, weights = special.roots_sh_jacobi(40, 3, 3)
    measure = {"nodes": nodes[:, None].tolist(), "weights": weights.tolist()}
    with open("measure.json", "w") as file:
        json.dump({"support": "interval", "measure": measure}, file)
    np.savetxt("rule.txt", np.transpose(special.roots_sh_jacobi(4, 3, 3)), "%.12f")
    status, output, _ = cli("verify", "rule.txt", "--domain", "measure.json", "--json")
    assert (status, json.loads(output)["degree"]) == (0, 7)


@pytest.mark.parametrize(
    ("name", "degree", "matrix"),
    [
        ("T2", 5, [[2, 0], [-1, 1]]),
        ("T2", 4, [[1, 0], [0.5, 0.75**0.5]]),
        ("C2", 5, [[0.5, 0.5], [-0.5, 0.5]]),
        ("C2", 7, [[1, 0], [0, 2]]),
        ("T3", 3, [[2, 0, 0], [0, 2, 0], [0, 0, 2]]),
        ("pyramid", 2, [[0.5, 0.5, 0], [-0.5, 0.5, 0], [0, 0, 1]]),
    ],
)
def test_a_rule_on_another_cell_gets_no_diagnosis(name, degree, matrix):
    nodes, weights = nodeelim.get(name, degree).on_cell("gmsh")
    with pytest.raises(nodeelim.InputError, match=r"cannot be identified.*another cell"):
        nodeelim.verify(nodes @ matrix, weights=weights * np.linalg.det(matrix))


@pytest.mark.parametrize(("name", "degree"), [("T2", 5), ("T3", 4), ("C2", 7), ("prism", 3)])
@pytest.mark.parametrize("size", [3e-14, 1e-13, 1e-12, 1e-10])
def test_noise_is_not_a_typo(name, degree, size):
    rule = nodeelim.get(name, degree)
    rng = np.random.default_rng(0)
    for _ in range(3):
        report = nodeelim.verify(rule.table() + size * rng.uniform(-1, 1, rule.table().shape))
        assert report.degree == rule.degree and "mistyped" not in str(report)
        assert [finding.kind for finding in report.findings] in ([], ["inaccurate"])


@pytest.mark.parametrize(("name", "degree"), [("T2", 4), ("T2", 8), ("T3", 5), ("C2", 3)])
@pytest.mark.parametrize("form", ["%.2E", "%.3f"])
def test_three_digits_are_enough(name, degree, form, tmp_path):
    rule = nodeelim.get(name, degree)
    np.savetxt(tmp_path / "rule.txt", np.column_stack(rule.on_cell("unit")), form)
    report = nodeelim.verify(tmp_path / "rule.txt")
    assert (report.ok, report.valid, report.degree) == (True, False, rule.degree)


@pytest.mark.parametrize(("name", "degree"), [("T2", 14), ("T3", 7)])
def test_a_degree_that_rounding_hides_is_given_as_a_lower_bound(name, degree, tmp_path):
    np.savetxt(tmp_path / "rule.txt", nodeelim.get(name, degree).table(), "%.3f")
    report = nodeelim.verify(tmp_path / "rule.txt")
    assert report.degree < degree
    assert f"the degree is at least {report.degree}" in str(report)
    assert all("too few digits" in finding.text for finding in report.findings)


def test_two_digits_are_blamed_on_nothing_else():
    table = np.column_stack(nodeelim.get("T2", 5).on_cell("unit")).round(2)
    with pytest.raises(nodeelim.InputError, match="only 2 digits"):
        nodeelim.verify(table)


@pytest.mark.parametrize("count", [51, 100])
def test_long_gauss_rules_reach_their_degree(count):
    points, weights = special.roots_legendre(count)
    report = nodeelim.verify(points, degree=2 * count - 1, weights=weights)
    assert (report.ok, report.degree) == (True, 2 * count - 1)
    report = nodeelim.verify(points, weights=weights * (1 - 1e-9))
    assert (report.degree, [x.kind for x in report.findings]) == (2 * count - 1, ["inaccurate"])


@pytest.mark.parametrize("name", ["quad", "prism", "pyramid"])
@pytest.mark.parametrize("suffix", ["json", "txt", "npz"])
def test_a_claim_of_the_element_space_is_checked(name, suffix, tmp_path):
    path = tmp_path / f"rule.{suffix}"
    nodeelim.get(name, 4).save(path)
    report = nodeelim.verify(path)
    assert report.ok and "also holds in the space element" in str(report)
    small = nodeelim.get(name, 4, space="total")
    nodeelim.Rule(small.domain, 4, small.nodes, small.weights, space="element").save(path)
    assert [finding.kind for finding in nodeelim.verify(path).findings] == ["below-label"]
