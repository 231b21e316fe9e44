"""Rules for the cells of a mesh: the quick check, compiled faces, cut cells and measures."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import shapely

import nodeelim
from nodeelim.basis.stieltjes import rough_basis
from nodeelim.basis.stieltjes_kernels import CompiledBasis
from nodeelim.domains import as_domain
from nodeelim.exact import validity
from nodeelim.exact.moments import residual
from nodeelim.exact.shape_residual import residual_bounds
from nodeelim.solver.fast.problem import problem_of
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.group import Group

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
ELL = {"polygon": [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]}
DENTED = {
    "vertices": [[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 3], [0.5, 0.5, 0.5]],
    "faces": [[0, 1, 2], [0, 2, 3], [0, 3, 1], [1, 2, 4], [2, 3, 4], [3, 1, 4]],
}
SHAPES = {
    "ell": ELL,
    "dented": DENTED,
    "hull": {"vertices": np.random.default_rng(0).random((14, 3))},
    "far": {"polygon": np.array(ELL["polygon"]) * [1e-3, 1] + 1e5},
}
PIECES = shapely.MultiPolygon([shapely.box(0, 0, 1, 1), shapely.box(3, 0, 3.5, 2)])


@pytest.mark.parametrize("error", [0, 1e-14, 1e-13, 1e-9, 1e-2])
@pytest.mark.parametrize("name", SHAPES)
def test_the_quick_bounds_enclose_the_residual_in_high_precision(name, error):
    rule = nodeelim.build(SHAPES[name], 6, effort=0)
    noise = np.random.default_rng(1).normal(1, error, len(rule))
    changed = nodeelim.Rule(rule.region, 6, rule.nodes, rule.weights * noise)
    lower, upper = residual_bounds(rule.region, 6, changed.table())
    assert lower <= residual(changed) <= upper < 1.01 * lower
    assert validity.is_valid(changed) == (residual(changed) < 1e-13)


def test_high_precision_decides_where_the_quick_bounds_do_not(monkeypatch):
    rule = nodeelim.build(ELL, 4, effort=0)
    assert residual_bounds(rule.region, 15, rule.table()) == (0, np.inf)
    monkeypatch.setattr(validity, "residual_bounds", lambda *_: (0, np.inf))
    assert validity.is_valid(rule)
    assert not validity.is_valid(nodeelim.Rule(rule.region, 5, rule.nodes, rule.weights))


def weighted(support):
    nodes, weights = as_domain(support).product_rule(8)
    frame = as_domain(support).frame
    nodes = nodes if frame is None else frame.to_world(nodes).astype(float)
    return {"support": support, "measure": {"nodes": nodes, "weights": weights * 9 ** -nodes[:, 0]}}


@pytest.mark.parametrize("shape", [*SHAPES.values(), weighted(ELL), weighted("B2")])
def test_compiled_faces_are_the_domains(shape):
    domain = as_domain(shape)
    nodes = domain.sample(np.random.default_rng(0), 200)
    found = problem_of(MomentSystem(domain, 2, Group(domain))).faces(nodes)
    for ours, theirs in zip(found, domain.faces(nodes), strict=True):
        assert np.allclose(ours, theirs, atol=1e-6)


@pytest.mark.parametrize("name", SHAPES)
def test_the_compiled_basis_is_the_plain_one_and_nearly_orthonormal(name):
    domain = as_domain(SHAPES[name])
    plain = rough_basis(domain, 5)
    compiled = CompiledBasis(plain)
    nodes, weights = domain.product_rule(10)
    values = compiled.values(nodes)
    assert np.allclose(values @ weights, compiled.moments, rtol=0, atol=1e-14)
    assert np.linalg.cond(values * weights @ values.T) < 10
    directions = np.random.default_rng(0).normal(size=(7, domain.dim, domain.dim))
    arguments = nodes[:7], weights[:7], directions, np.float64
    assert np.allclose(compiled.jacobian(*arguments), plain.jacobian(*arguments), atol=1e-12)


def test_a_polygon_in_pieces(tmp_path):
    nodeelim.build(PIECES, 5, effort=0).save(tmp_path / "rule.json")
    rule = nodeelim.load(tmp_path / "rule.json")
    assert shapely.contains_xy(PIECES, rule.nodes).all() and len(rule) <= 8
    truth = 1 / 4 / 3 + (3.5**4 - 3**4) / 4 * 8 / 3
    assert rule.integrate(lambda x: x[:, 0] ** 3 * x[:, 1] ** 2) == pytest.approx(truth, rel=1e-13)


@pytest.mark.parametrize("method", ["fast", "paper"])
@pytest.mark.parametrize("shape", [SHAPES["far"], weighted(ELL)])
def test_a_build_on_a_shape_goes_on_from_a_rule_on_that_shape(shape, method):
    start = nodeelim.build(shape, 4, effort=0)
    again = nodeelim.build(shape, 4, starts=[start], method=method, target=len(start))
    assert np.allclose(again.weights, start.weights, rtol=1e-7, atol=0)
    assert len(nodeelim.build(shape, 3, starts=[start], method=method)) < len(start)
    with pytest.raises(nodeelim.InputError, match="on another polygon"):
        nodeelim.build(PIECES, 4, starts=[nodeelim.build(ELL, 4, effort=0)])


@pytest.mark.parametrize(
    ("name", "degree", "least_node", "least_weight"),
    [
        ("gauss1d-a.json", 27, 0.013058829352014814, 0.02762716234573774),
        ("slow1d-a.json", 45, 0.001764732606583141, 0.008788370074407399),
    ],
)
def test_a_measure_on_a_line_gets_gausss_rule(name, degree, least_node, least_weight, tmp_path):
    shape = json.loads((INPUTS / name).read_text())
    rule = nodeelim.build(shape, degree)
    assert len(rule) == degree // 2 + 1
    assert (rule.nodes.min(), rule.weights.min()) == pytest.approx(
        (least_node, least_weight), 1e-12
    )
    powers = np.arange(degree + 1)
    truth = shape["measure"]["weights"] @ np.array(shape["measure"]["nodes"]) ** powers
    assert np.allclose(rule.weights @ rule.nodes**powers, truth, rtol=1e-13, atol=0)
    rule.save(tmp_path / "rule.json")
    assert nodeelim.verify(tmp_path / "rule.json").valid


def test_a_support_of_many_simplices_gets_a_small_stand_in():
    box = as_domain({"vertices": list(product([0.0, 1], repeat=4))})
    nodes, weights = as_domain("C4").product_rule(7)
    rule = nodeelim.reduce(box, nodes, weights, 6, effort=0)
    assert rule.integrate(lambda x: x[:, 0] ** 4 * x[:, 3] ** 2) == pytest.approx(1 / 15)


@pytest.mark.parametrize(("name", "degree", "most"), [("T6", 3, 14), ("T7", 3, 16), ("T4", 5, 28)])
def test_large_orbits_do_not_strand_a_quick_build(name, degree, most):
    assert len(nodeelim.build(name, degree, effort=0)) <= most


def test_one_starting_rule_needs_no_list():
    start = nodeelim.get("T2", 5)
    alone, listed = (nodeelim.build("T2", 4, starts=s, effort=0) for s in (start, [start]))
    assert alone == listed
    with pytest.raises(nodeelim.InputError, match="starts must be"):
        nodeelim.build("T2", 4, starts="rule.json")
