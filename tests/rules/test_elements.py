"""Rules for the space "element", against Basix and closed forms."""

import json
import pickle
from fractions import Fraction
from itertools import product
from math import prod

import basix
import numpy as np
import pytest
from truth import assert_exact, exponents, monomial

import nodeelim
from nodeelim.exact.validity import is_valid

NODES = {
    "quadrilateral": [4, 9, 16, 25],
    "hexahedron": [8, 27, 64, 125],
    "prism": [6, 18, 44, 80],
    "pyramid": [8, 27, 64, 125],
}


def assemble(element, nodes, weights):
    """The mass matrix, and the stiffness matrices for all pairs of directions."""
    table = element.tabulate(1, nodes)[..., 0]
    gradients = np.hstack(table[1:])
    return (table[0].T * weights) @ table[0], (gradients.T * weights) @ gradients


def element_exponents(rule):
    if rule.domain == "pyramid":  # x_1^i (x_2 / x_1)^j (x_3 / x_1)^k
        return [(i - j - k, j, k) for i, j, k in product(range(rule.degree + 1), repeat=3)]
    parts = product(*(exponents(dim, rule.degree) for dim in rule.region.factors))
    return [sum(part, ()) for part in parts]


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("name", NODES)
def test_mass_and_stiffness_matrices_match_basix(name, order):
    cell = basix.CellType[name]
    variant = basix.LagrangeVariant.equispaced
    element = basix.create_element(basix.ElementFamily.P, cell, order, variant)
    mass, stiffness = assemble(element, *basix.make_quadrature(cell, 2 * order + 2))
    rule = nodeelim.get(name, 2 * order)
    assert len(rule) == NODES[name][order - 1]
    our_mass, our_stiffness = assemble(element, *rule.on_cell("basix"))
    assert abs(our_mass - mass).max() < 1e-13 * abs(mass).max()
    assert abs(our_stiffness - stiffness).max() < 1e-12 * abs(stiffness).max()
    too_small = nodeelim.get(name, 2 * order, space="total")
    assert np.linalg.matrix_rank(assemble(element, *too_small.on_cell("basix"))[0]) < element.dim


@pytest.mark.parametrize(("order", "count"), [(1, 10), (2, 22), (3, 42), (4, 71)])
def test_total_degree_gives_the_stiffness_of_serendipity_elements(order, count):
    cell = basix.CellType.hexahedron
    variants = basix.LagrangeVariant.legendre, basix.DPCVariant.legendre
    element = basix.create_element(basix.ElementFamily.serendipity, cell, order, *variants)
    rule = nodeelim.get("hexahedron", 2 * order + 2, space="total")
    exact = assemble(element, *basix.make_quadrature(cell, 2 * order))[1]
    assert len(rule) == count
    assert abs(assemble(element, *rule.on_cell("basix"))[1] - exact).max() < 1e-12 * exact.max()


@pytest.mark.parametrize("name", [*NODES, "C1xT2", "T2xT2", "T2xC2"])
@pytest.mark.parametrize("degree", [0, 3, 4])
def test_an_element_rule_is_valid_and_exact_on_its_space(name, degree):
    rule = nodeelim.get(name, degree, space="element")
    assert rule.space == "element" and rule.degree >= degree
    assert is_valid(rule)
    assert_exact(rule)
    for a in element_exponents(rule):
        value = rule.weights @ np.prod(rule.nodes**a, axis=1)
        assert value == pytest.approx(float(monomial(rule.domain, a)), rel=1e-13)


@pytest.mark.parametrize("name", ["hexahedron", "prism", "pyramid"])
def test_verify_and_prove_accept_a_fully_symmetric_element_rule(name):
    rule = nodeelim.get(name, 6, symmetry="full")
    report = nodeelim.verify(rule)
    assert report.valid and report.degree == rule.degree and report.symmetry.startswith("full")
    assert nodeelim.prove(rule).proved


@pytest.mark.parametrize("name", NODES)
@pytest.mark.parametrize(
    ("extension", "cell"),
    [("json", None), ("csv", "basix"), ("txt", "gmsh"), ("txt", "pyfr"), ("npz", "deal.ii")],
)
def test_verify_and_prove_accept_each_data_export(name, extension, cell, tmp_path):
    rule = nodeelim.get(name, 8 if name == "prism" else 4)
    rule.save(path := tmp_path / f"rule.{extension}", cell=cell)
    report = nodeelim.verify(path)
    assert (report.ok, report.domain, report.degree) == (True, rule.domain, rule.degree)
    assert not report.warnings
    assert nodeelim.prove(path).proved


@pytest.mark.parametrize("name", NODES)
@pytest.mark.parametrize("extension", ["json", "txt", "npz"])
def test_verify_refutes_a_false_claim_of_the_element_space(name, extension, tmp_path):
    rule = nodeelim.get(name, 4, space="total")
    mislabelled = nodeelim.Rule(rule.domain, 4, rule.nodes, rule.weights, space="element")
    mislabelled.save(path := tmp_path / f"rule.{extension}")
    assert not nodeelim.verify(path).ok


def test_only_the_names_of_elements_select_their_space():
    elements = "quadrilateral quadrangle quad Hexahedron hex hexa brick prism wedge pri pyramid PYR"
    assert {nodeelim.get(name, 2).space for name in elements.split()} == {"element"}
    others = "square cube C2 C3 T2xC1 C1xT2 trixline tesseract triangle interval disk"
    assert {nodeelim.get(name, 2).space for name in others.split()} == {"total"}
    assert nodeelim.get("hexahedron", 4, space="total") == nodeelim.get("C3", 4)
    assert nodeelim.get("triangle", 4, space="element") == nodeelim.get("triangle", 4)
    assert nodeelim.build("quadrilateral", 2, effort=0).space == "total"
    with pytest.raises(nodeelim.InputError, match='"total" or "element"'):
        nodeelim.get("hex", 2, space="tensor")


@pytest.mark.parametrize("space", ["element", "total"])
def test_copies_and_files_keep_the_space(space, tmp_path):
    rule = nodeelim.get("pyramid", 3, space=space)
    assert pickle.loads(pickle.dumps(rule)).space == space
    for name in ("rule.json", "rule.txt", "rule.npz"):
        rule.save(tmp_path / name)
    assert nodeelim.load(tmp_path / "rule.json") == rule
    assert json.loads((tmp_path / "rule.json").read_text())["space"] == space
    assert f"# space: {space}\n" in (tmp_path / "rule.txt").read_text()
    assert np.load(tmp_path / "rule.npz")["space"] == space


@pytest.mark.parametrize("name", ["quadrilateral", "prism", "pyramid"])
@pytest.mark.parametrize("digits", [30, 100])
def test_more_digits_hold_on_the_whole_element_space(name, digits, tmp_path):
    nodeelim.refine(nodeelim.get(name, 4), digits).save(tmp_path / "rule.json")
    rule = nodeelim.load(tmp_path / "rule.json")
    assert rule.space == "element"
    assert {len(x.as_tuple().digits) for x in rule.decimals.flat} == {digits}
    rows = [list(map(Fraction, row)) for row in rule.decimals]
    for a in element_exponents(rule)[::-5]:
        value = sum(row[-1] * prod(map(pow, row, a)) for row in rows)
        assert abs(value - monomial(rule.domain, a)) < 10.0 ** (1 - digits)


def test_an_element_rule_that_is_no_product_is_not_refined():
    rule = nodeelim.get("pyramid", 3, space="total")
    mislabelled = nodeelim.Rule("pyramid", 3, rule.nodes, rule.weights, space="element")
    with pytest.raises(nodeelim.InputError, match="only if it is a product"):
        nodeelim.refine(mislabelled, 30)
