"""Shapes and measures on which node elimination can fail."""

import json
from fractions import Fraction
from math import prod
from pathlib import Path

import numpy as np
import pytest
import shapely
from cut_cells import POLYGONS, POLYHEDRA, cut_cell
from truth import assert_exact, exponents, polygon_monomial

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.exact.validity import is_well_placed

pytestmark = pytest.mark.filterwarnings("ignore:node elimination failed")
INPUTS = Path(__file__).parents[1] / "data" / "inputs"
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
LINE = np.linspace(0, 1, 30)


def parts(*outlines):
    return {"type": "MultiPolygon", "coordinates": [[outline] for outline in outlines]}


def assert_exact_moments(rule, exact):
    """In rational arithmetic, relative to the root mean square of each monomial."""
    rows = [[Fraction(x) for x in row] for row in rule.table().tolist()]
    weights = np.array([row[-1] for row in rows])
    assert weights.min() > 0
    for a in exponents(rule.region.dim, rule.degree):
        values = np.array([prod(map(pow, row, a)) for row in rows])
        error = weights @ values - exact(a)
        assert error**2 < 1e-24 * weights.sum() * (weights @ values**2)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("kind", POLYGONS + POLYHEDRA)
def test_cut_cells_build(kind, seed, tmp_path):
    shape, exact = cut_cell(kind, seed)
    degree = 3 * seed if kind in POLYGONS else 2
    nodeelim.build(shape, degree, effort=0).save(tmp_path / "rule.json")
    rule = nodeelim.load(tmp_path / "rule.json")
    assert_exact_moments(rule, exact)
    assert len(rule) <= rule.region.equations(degree)
    report = nodeelim.verify(tmp_path / "rule.json")
    assert report.ok and report.valid
    if kind in POLYGONS:
        assert shapely.contains_xy(shapely.geometry.shape(shape), rule.nodes).all()


def test_a_sliver_beside_a_triangle(cli):
    status, _, messages = cli("build", INPUTS / "sliverpart-a.json", 4, "-o", "rule.json")
    assert status == 0, messages
    outlines = [
        rings[0] for rings in json.loads(Path("rule.json").read_text())["shape"]["coordinates"]
    ]
    rule = nodeelim.load("rule.json")
    assert rule.weights.sum() == pytest.approx(0.030001, rel=1e-13)
    assert_exact_moments(rule, lambda a: sum(polygon_monomial(outline, a) for outline in outlines))
    assert nodeelim.verify("rule.json").valid


@pytest.mark.parametrize("method", ["fast", "paper"])
def test_the_fallback_is_announced_and_recorded(method):
    with pytest.warns(nodeelim.InputWarning, match="elimination failed.*n_opt is 5"):
        rule = nodeelim.build(parts(SQUARE, np.add(SQUARE, 1e9)), 4, method=method)
    assert rule.provenance["method"] == "subsampling"
    assert rule.weights[rule.nodes[:, 0] < 1].sum() == pytest.approx(1, rel=1e-13)


def test_the_margin_and_the_separation_shrink_only_in_the_sliver():
    sliver = [[0, 2], [1, 2], [1, 2 + 1e-9], [0, 2 + 1e-9]]
    domain = as_domain(parts(SQUARE, sliver))

    def accepts(*nodes):
        return is_well_placed(domain, domain.frame.to_local(np.array(nodes)).astype(float))

    assert accepts([0.3, 2 + 5e-10], [0.3 + 1e-8, 2 + 5e-10], [0.3, 0.5])
    assert not accepts([0.3, 2 + 5e-10], [0.3, 2 + 5e-10])
    assert not accepts([0.3, 2 + 4e-15])
    assert not accepts([0.3, 2 - 5e-10])
    assert not accepts([0.3, 5e-10])
    assert not accepts([0.3, 0.5], [0.3 + 1e-8, 0.5])


@pytest.mark.parametrize("flat", [[[2, 2]] * 4, [[2, 0], [3, 1], [4, 2], [2, 0]]])
def test_a_part_without_area_adds_nothing(flat):
    rule = nodeelim.build(parts(flat, SQUARE), 3, effort=0)
    assert_exact(rule, lambda a: polygon_monomial(SQUARE, a))
    with pytest.raises(nodeelim.InputError, match="flat"):
        as_domain(parts(flat, flat))


def test_parts_at_the_rounding_level_are_refused_with_the_cause():
    with pytest.raises(nodeelim.InputError, match="narrower than 1e-12"):
        nodeelim.build(parts(SQUARE, np.add(SQUARE, [4e15, 0])), 3)


def test_a_measure_on_a_cut_cell_is_subsampled():
    shape, exact = cut_cell("crumbs", 1)
    fine = nodeelim.build(shape, 8, effort=0)
    assert_exact_moments(nodeelim.reduce(shape, fine.nodes, fine.weights, 4, effort=0), exact)


def test_a_measure_in_tight_clusters_is_refused(cli):
    status, _, messages = cli("build", INPUTS / "clusters-a.json", 8)
    assert status == 2 and "clusters, which hold 12 of its 12 nodes" in messages


@pytest.mark.parametrize(
    ("support", "nodes", "degree", "share"),
    [
        ("C1", [[0], [0.5], [1]], 4, "66.7"),
        ("C2", np.column_stack([LINE, 0 * LINE]), 3, "100"),
        ("B2", np.column_stack([np.cos(6 * LINE), np.sin(6 * LINE)]), 2, "100"),
    ],
)
def test_a_measure_that_needs_nodes_on_the_boundary_is_refused(support, nodes, degree, share):
    with pytest.raises(nodeelim.InputError, match=f" {share}% of the mass lies on the boundary"):
        nodeelim.reduce(support, nodes, np.ones(len(nodes)), degree)
