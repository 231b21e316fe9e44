import dataclasses
import pickle

import basix
import modepy
import numpy as np
import pytest
import skfem
from skfem.helpers import dot, grad
from truth import box_monomial, exponents, polygon_monomial, worst_error

import nodeelim

BASIX_CELLS = {
    "T2": "triangle", "T3": "tetrahedron", "C2": "quadrilateral", "C3": "hexahedron",
    "T2xC1": "prism", "pyramid": "pyramid",
}  # fmt: skip


def assert_same_moments(ours, theirs, degree):
    nodes, weights = theirs
    assert worst_error(*ours, degree, lambda a: weights @ np.prod(nodes**a, axis=1)) < 1e-13


def test_a_rule_is_a_frozen_value():
    rule = nodeelim.get("triangle", 5)
    assert (rule.domain, rule.nodes.shape, rule.weights.shape) == ("T2", (7, 2), (7,))
    assert pickle.loads(pickle.dumps(rule)) == rule != nodeelim.get("T2", 6)
    with pytest.raises(ValueError, match="read-only"):
        rule.nodes[0, 0] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        rule.degree = 9


def test_scalar_vector_and_complex_integrands():
    rule = nodeelim.get("C2", 15)
    assert rule.integrate(lambda x: 3) == pytest.approx(3)
    assert rule.integrate(lambda x: x ** [1, 2]) == pytest.approx([1 / 2, 1 / 3])
    assert rule.integrate(lambda x: np.exp(1j * x[:, 0])) == pytest.approx((np.exp(1j) - 1) / 1j)
    with pytest.raises(nodeelim.InputError, match="one row for each"):
        rule.integrate(lambda x: x.T)


def test_any_simplex_and_box():
    vertices = [[0.3, 0.1], [-0.5, 0.4], [0.9, 1.0]]
    on_simplex = nodeelim.get("T2", 6).on_simplex(vertices)
    assert worst_error(*on_simplex, 6, lambda a: polygon_monomial(vertices, a)) < 1e-14
    on_box = nodeelim.get("C2", 6).on_box([-1, 0.5], [0.25, 1])
    assert worst_error(*on_box, 6, lambda a: box_monomial([-1, 0.5], [0.25, 1], a)) < 1e-14


def test_a_triangle_in_space():
    nodes, weights = nodeelim.get("T2", 2).on_simplex(np.eye(3))
    assert weights @ nodes[:, 0] ** 2 == pytest.approx(np.sqrt(3) / 12)


def test_a_whole_mesh(monkeypatch):
    monkeypatch.setattr("nodeelim.rules.mapping.POINTS_PER_CALL", 500)
    mesh, rule = skfem.MeshTet().refined(2), nodeelim.get("T3", 4)
    powers = np.array(exponents(3, 4))

    def f(x):
        return 1j * np.prod(x[:, None] ** powers, axis=2)

    assert rule.integrate_mesh(f, mesh.p.T, mesh.t.T) == pytest.approx(
        1j / np.prod(powers + 1, axis=1)
    )
    assert rule.integrate_mesh(f, mesh.p.T, mesh.t.T, per_cell=True).shape == (mesh.t.shape[1], 35)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: nodeelim.get("C2", 3).on_simplex(np.eye(3)),
        lambda: nodeelim.get("T2", 3).on_simplex(np.eye(2)),
        lambda: nodeelim.get("T2", 3).on_box([0, 0], [1, 1]),
        lambda: nodeelim.get("C2", 3).on_box([0, 2], [1, 1]),
        lambda: nodeelim.get("B2", 3).on_cell("basix"),
        lambda: nodeelim.get("T2", 3).on_cell("abaqus"),
        lambda: nodeelim.get("T2", 3).integrate_mesh(np.sin, np.eye(3), [[1, 2, 3]]),
    ],
)
def test_misuse_is_named(misuse):
    with pytest.raises(nodeelim.InputError):
        misuse()


@pytest.mark.parametrize(
    ("name", "mesh", "element"),
    [
        ("T2", skfem.MeshTri.init_circle(1), skfem.ElementTriP3()),
        ("T3", skfem.MeshTet().refined(1), skfem.ElementTetP2()),
        ("C2", skfem.MeshQuad().refined(1), skfem.ElementQuad1()),
    ],
)
def test_scikit_fem_assembly_matches_its_own(name, mesh, element):
    form = skfem.BilinearForm(lambda u, v, _: dot(grad(u), grad(v)) + u * v)
    nodes, weights = nodeelim.get(name, 6).on_cell("scikit-fem")
    ours = form.assemble(skfem.Basis(mesh, element, quadrature=(nodes.T, weights)))
    assert abs(ours - form.assemble(skfem.Basis(mesh, element, intorder=6))).max() < 1e-12


@pytest.mark.parametrize("name", BASIX_CELLS)
def test_basix_cells(name):
    theirs = basix.make_quadrature(basix.CellType[BASIX_CELLS[name]], 6)
    assert_same_moments(nodeelim.get(name, 6).on_cell("basix"), theirs, 6)


@pytest.mark.parametrize("cell", ["basix", "scikit-fem", "deal.ii", "gmsh", "pyfr"])
def test_a_prism_with_the_interval_first_lands_on_the_codes_prism(cell, tmp_path):
    rule, prism = nodeelim.get("C1xT2", 6), nodeelim.get("T2xC1", 6)
    assert np.array_equal(rule.on_cell(cell)[0], prism.on_cell(cell)[0])
    rule.save(tmp_path / "rule.txt", cell=cell)
    assert np.array_equal(np.loadtxt(tmp_path / "rule.txt"), np.column_stack(rule.on_cell(cell)))
    report = nodeelim.verify(tmp_path / "rule.txt")
    assert (report.ok, report.domain, report.degree) == (True, "T2xC1", 6)


def test_the_unit_cell_keeps_the_order_of_the_factors():
    nodes, weights = nodeelim.get("C1xT2", 6).on_cell("unit")
    assert weights @ nodes == pytest.approx([1 / 4, 1 / 6, 1 / 6])


def test_a_weight_function_moves_with_a_reduced_rule(tmp_path):
    """The weight is x_2 on T2, which is the barycentric coordinate of the third vertex."""
    fine = nodeelim.get("T2", 8)
    rule = nodeelim.reduce("T2", fine.nodes, fine.weights * fine.nodes[:, 1], 3, effort=0)
    unit = [[0, 0], [1, 0], [0, 1]]
    rule.save(tmp_path / "rule.txt", cell="basix")
    table = np.loadtxt(tmp_path / "rule.txt")
    for points in (
        rule.on_cell("basix"),
        rule.on_simplex(unit),
        rule.on_simplices(unit),
        (table[:, :2], table[:, 2]),
    ):
        assert worst_error(*points, 3, lambda a: polygon_monomial(unit, (a[0], a[1] + 1))) < 1e-13
    assert rule.integrate_mesh(lambda x: x[:, 0], unit, [[0, 1, 2]]) == pytest.approx(1 / 24)

    line = nodeelim.get("interval", 9)
    ramp = nodeelim.reduce("interval", line.nodes, line.weights * line.nodes[:, 0], 3)
    nodes, weights = ramp.on_box([0], [2])
    assert weights @ nodes[:, 0] ** 3 == pytest.approx(16 / 5)


@pytest.mark.parametrize("dim", [2, 3])
def test_modepy_cells(dim):
    theirs = modepy.XiaoGimbutasSimplexQuadrature(6, dim)
    assert_same_moments(
        nodeelim.get(f"T{dim}", 6).on_cell("modepy"), (theirs.nodes.T, theirs.weights), 6
    )


def test_the_pyfr_pyramid_has_its_base_at_minus_one():
    nodes, weights = nodeelim.get("pyramid", 2, space="total").on_cell("pyfr")
    assert (abs(nodes[:, :2]).max(axis=1) < (1 - nodes[:, 2]) / 2).all()
    assert [weights.sum(), *weights @ nodes] == pytest.approx([8 / 3, 0, 0, -4 / 3])


@pytest.mark.parametrize(("name", "degree"), [("T2", 5), ("T2", 20), ("T3", 8), ("T3", 14)])
def test_verify_confirms_the_degrees_of_basix_and_modepy(name, degree, tmp_path):
    by_modepy = modepy.XiaoGimbutasSimplexQuadrature(degree, int(name[1]))
    by_basix = basix.make_quadrature(basix.CellType[BASIX_CELLS[name]], degree)
    for nodes, weights in (by_basix, (by_modepy.nodes.T, by_modepy.weights)):
        np.savetxt(tmp_path / "rule.txt", np.column_stack([nodes, weights]))
        report = nodeelim.verify(tmp_path / "rule.txt")
        assert (report.domain, report.degree, report.positive) == (name, degree, min(weights) > 0)


def test_a_product_rule_on_two_triangles_in_space():
    """The integral of |x - y|^2 follows from the areas, centroids and second moments."""
    first, second = [[0, 0, 0], [2, 0, 0], [0, 0, 3]], [[0, 5, 0], [3, 9, 0], [0, 5, 2]]
    nodes, weights = nodeelim.get("T2xT2", 3).on_simplices(first, second)
    assert weights.sum() == pytest.approx(3 * 5)
    assert weights @ nodes / 15 == pytest.approx(np.mean([first, second], axis=1).ravel())
    assert weights @ ((nodes[:, :3] - nodes[:, 3:]) ** 2).sum(axis=1) == pytest.approx(640)


def test_each_factor_has_its_own_space_and_a_wrong_one_is_named():
    rule, segment, triangle = nodeelim.get("C1xT2", 4), [[1], [3]], np.eye(3)
    nodes, weights = rule.on_simplices(segment, triangle)
    assert weights @ (nodes[:, 0] ** 2 * nodes[:, 1] ** 2) == pytest.approx(26 / 3 * 3**0.5 / 12)
    for vertices, cause in (
        ([triangle, segment], "factor 1 of C1xT2"),
        ([segment], "takes 2 arrays"),
    ):
        with pytest.raises(nodeelim.InputError, match=cause):
            rule.on_simplices(*vertices)
    with pytest.raises(nodeelim.InputError, match="cannot be mapped"):
        nodeelim.get("disk", 3).on_simplices(triangle)


def test_decimals_must_be_the_nodes_and_weights():
    fine = nodeelim.refine(nodeelim.get("T2", 5), 30)
    for nodes, decimals in ((fine.nodes + 1e-13, fine.decimals), (fine.nodes, fine.decimals[1:])):
        with pytest.raises(nodeelim.InputError, match="disagree with the decimals"):
            nodeelim.Rule("T2", 5, nodes, fine.weights, decimals=decimals)


def test_a_key_that_stands_twice_is_refused(tmp_path):
    nodeelim.get("T2", 2).save(path := tmp_path / "rule.json")
    path.write_text(path.read_text().replace('"nodes"', '"weights": [-1, 1, 0.5], "nodes"'))
    with pytest.raises(nodeelim.InputError, match=r"'weights' .* twice"):
        nodeelim.load(path)
