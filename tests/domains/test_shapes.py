import json
import warnings
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.special import roots_jacobi
from truth import assert_exact, box_monomial, exponents, monomial, polygon_monomial

import nodeelim
from nodeelim.domains import as_domain

DATA = Path(__file__).parents[1] / "data"
ELL = np.array([[0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, 1], [0, 1]])
COMB = (
    np.array(
        [
            [0, 0],
            [5, 0],
            [5, 3],
            [4, 3],
            [4, 0.2],
            [3, 0.2],
            [3, 3],
            [2, 3],
            [2, 0.2],
            [1, 0.2],
            [1, 3],
            [0, 3],
        ]
    )
    / 5
)
TURN = np.array([[0.6, 0.8], [-0.8, 0.6]])
CUBE = np.array(list(product([0, 1], repeat=3)))


def build(shape, degree, **options):
    return nodeelim.build(shape, degree, **{"effort": 0.05} | options)


@pytest.mark.parametrize(
    "outline", [ELL, ELL[::-1], COMB, np.vstack([ELL[:1], [[0.25, 0]], ELL[1:2], ELL[1:], ELL[:1]])]
)
@pytest.mark.parametrize("method", ["fast", "paper"])
def test_polygons(outline, method):
    rule = build({"polygon": outline}, 5, method=method)
    assert_exact(rule, lambda a: polygon_monomial(outline, a))
    assert len(rule) <= (9 if method == "fast" else 14)
    assert not ((rule.nodes > 0.5).all(axis=1) & (outline is ELL)).any()


def test_random_polygons_on_a_grid_are_triangulated_exactly():
    """A grid makes many corners collinear, which is where ear clipping goes wrong."""
    rng, accepted = np.random.default_rng(0), 0
    for _ in range(300):
        points = np.unique(rng.integers(-4, 5, (14, 2)), axis=0)
        outline = points[np.argsort(np.arctan2(*(points - [0.01, 0.003]).T))].tolist()
        try:
            domain = as_domain({"polygon": outline})
        except nodeelim.InputError:
            continue
        assert domain.exact_volume() == polygon_monomial(outline, (0, 0))
        accepted += 1
    assert accepted > 250


@pytest.mark.parametrize(
    "shape",
    [
        {"vertices": np.vstack([CUBE, CUBE[:2], [[0.5, 0.5, 0.5], [0.5, 0, 0], [0.5, 0.5, 1]]])},
        {
            "A": np.vstack([np.eye(3), -np.eye(3), [[1, 1, 0], [2, 0, 0], [0, 0, 0]]]),
            "b": [1, 1, 1, 0, 0, 0, 2, 2, 1],
        },
    ],
)
def test_redundant_descriptions_of_the_cube(shape):
    rule = build(shape, 5)
    assert_exact(rule, lambda a: monomial("C3", a))
    assert len(rule) <= 16
    assert ((rule.nodes > 0) & (rule.nodes < 1)).all()


@pytest.mark.parametrize(
    "outline", [ELL, ELL[::-1] + 1e6, np.vstack([COMB, COMB[:1]]), ELL * [1, 1e-9] @ TURN]
)
def test_an_outline_is_not_taken_for_its_hull(outline):
    with pytest.raises(nodeelim.InputError, match=r'non-convex polygon.*key "polygon"'):
        as_domain({"vertices": outline})


def test_an_outline_under_the_key_of_a_hull_is_refused_in_a_file(cli):
    status, _, messages = cli("build", DATA / "inputs" / "hull-a.json", 2)
    assert status == 2 and "of area 3.5," in messages and "of area 3." in messages


def test_points_that_outline_nothing_else_give_their_hull():
    assert as_domain({"vertices": ELL[[0, 3, 1, 4, 2, 5]]}).volume == 7 / 8
    along_edges = np.array([[0, 0], *([k / 7, 1 - k / 7] for k in range(8))]) @ TURN
    assert as_domain({"vertices": along_edges}).volume == pytest.approx(1 / 2)


@pytest.mark.parametrize(
    ("name", "volume"), [("hull", 3.5), ("joined", 1.0001**2), ("twisted", 1), ("unused", 1)]
)
def test_rule_files_of_earlier_releases_keep_their_shape(name, volume, cli):
    path = DATA / "format1" / f"shape-{name}.json"
    with warnings.catch_warnings(action="error"):
        assert nodeelim.load(path).region.volume == pytest.approx(volume, rel=1e-5)
        assert nodeelim.verify(path).valid
    status, output, messages = cli("build", path, 1)
    assert status == 0, messages
    assert sum(json.loads(output)["weights"]) == pytest.approx(volume, rel=1e-5)


@pytest.mark.parametrize("dim", [2, 3, 4])
def test_hulls_match_qhull(dim):
    points = np.random.default_rng(dim).normal(size=(25, dim))
    domain, hull = as_domain({"vertices": points}), ConvexHull(points)
    assert domain.volume == pytest.approx(hull.volume, rel=1e-12)
    assert len(domain.vertices) == len(hull.vertices)


@pytest.mark.parametrize(
    "outline",
    [
        ELL * 1e-60,
        ELL * 1e60,
        ELL + 1e9,
        ELL * [1, 1e-15],
        ELL * [1, 1e-9] @ TURN,
        np.where(ELL == 0.5, 1e-4, ELL),
    ],
    ids=["tiny", "huge", "far", "thin", "thin and turned", "thin arms"],
)
def test_awkward_shapes_work_as_well_as_round_ones(outline, tmp_path):
    build({"polygon": outline}, 5).save(tmp_path / "rule.json")
    rule = nodeelim.load(tmp_path / "rule.json")
    report = nodeelim.verify(tmp_path / "rule.json")
    assert report.ok and report.valid and report.degree == 5
    assert len(rule) <= 9

    # Exact arithmetic, in coordinates along the two edges at the first corner.
    corners = [[Fraction(x) for x in point] for point in outline.tolist()]
    (ax, ay), (bx, by) = (np.subtract(corners[k], corners[0]) for k in (1, -1))
    area = ax * by - ay * bx

    def unit(x, y):
        x, y = Fraction(x) - corners[0][0], Fraction(y) - corners[0][1]
        return (x * by - y * bx) / area, (ax * y - ay * x) / area

    rows = [(*unit(x, y), Fraction(w) / area) for x, y, w in rule.table().tolist()]
    for i, j in exponents(2, 5):
        exact = polygon_monomial([unit(*corner) for corner in corners], (i, j))
        assert abs(sum(w * x**i * y**j for x, y, w in rows) / exact - 1) < 1e-11


def test_a_thin_far_box_from_inequalities():
    lower, upper = [1e6, 0], [1e6 + 1, 1e-12]
    rule = build({"A": np.vstack([np.eye(2), -np.eye(2)]), "b": [*upper, -1e6, 0]}, 4)
    value = rule.integrate(lambda x: x[:, 0] * x[:, 1] ** 3)
    assert value == pytest.approx(float(box_monomial(lower, upper, (1, 3))), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ({"vertices": []}, "empty"),
        ({"vertices": [[0, 0], [1, 1], [2, 2]]}, "flat"),
        ({"vertices": [[0.1, 0.3], [0.2, 0.6], [0.3, 0.9]]}, "flat"),
        ({"vertices": [[0, 0], [1]]}, "one length"),
        ({"vertices": [[0, 0], [1, "1"], [0, 1]]}, "numbers"),
        ({"vertices": [[0, 0], [1, np.nan], [0, 1]]}, "finite"),
        ({"vertices": np.eye(8)}, "limit"),
        ({"vertices": ELL * 1e200}, "volume"),
        ({"A": [[1], [-1]], "b": [0, -1]}, "empty"),
        ({"A": [[1, 0], [-1, 0], [0, 1], [0, -1]], "b": [0, 0, 1, 1]}, "flat"),
        ({"A": [[1, 0], [-1, 0]], "b": [1, 1]}, "unbounded"),
        ({"A": [[-1, 0], [0, -1]], "b": [0, 0]}, "unbounded"),
        ({"A": [[1, 0]], "b": [1, 2]}, "rows"),
        ({"polygon": [[0, 0], [1, 1], [1, 0], [0, 1]]}, "crosses itself"),
        ({"polygon": [[0, 0], [2, 0], [2, 2], [1, 0], [0, 2]]}, "crosses itself"),
        ({"polygon": [[0, 0], [2, 0], [1, 0], [1, 1]]}, "crosses itself"),
        ({"polygon": [[0, 0], [1, 0], [2, 0]]}, "flat"),
        ({"polygon": [[1, 1], [1, 1]]}, "flat"),
        ({"polygon": CUBE}, "2 coordinates"),
        ({"corners": ELL}, "exactly one of"),
    ],
)
def test_bad_shapes_are_refused_with_the_cause(shape, cause):
    with pytest.raises(nodeelim.InputError, match=cause):
        nodeelim.build(shape, 3)


def test_a_weight_function_in_one_dimension_gives_gauss_jacobi():
    nodes, weights = as_domain("C1").product_rule(40)
    rule = nodeelim.reduce("C1", nodes, weights * nodes[:, 0] ** 2, 9)
    assert np.allclose(2 * rule.nodes[:, 0] - 1, roots_jacobi(5, 0, 2)[0], atol=1e-13)


@pytest.mark.parametrize("method", ["fast", "paper"])
def test_a_weight_function_on_the_triangle(method, tmp_path):
    nodes, weights = as_domain("T2").product_rule(30)
    rule = nodeelim.reduce(
        "T2", nodes, weights / 2 * nodes[:, 1] ** 3, 6, effort=0.1, method=method
    )
    assert_exact(rule, lambda a: monomial("T2", (a[0], a[1] + 3)))
    assert len(rule) <= 13
    rule.save(tmp_path / "rule.json")
    report = nodeelim.verify(tmp_path / "rule.json")
    assert report.valid and report.degree == 6


@pytest.mark.parametrize(
    "nodes",
    [
        np.random.default_rng(0).random((50_000, 2)),
        np.array(list(product(np.linspace(0, 1, 15), repeat=2))),
        as_domain("C2").product_rule(7)[0],
        np.random.default_rng(0).normal(0.5, 0.01, (500, 2)),
    ],
    ids=["large", "with nodes on faces", "coarse", "concentrated"],
)
def test_any_positive_rule_is_reduced(nodes):
    rule = nodeelim.reduce("C2", nodes, np.ones(len(nodes)), 7, effort=0.1)
    assert_exact(rule, lambda a: np.prod(nodes**a, axis=1).sum())
    assert len(rule) <= 14


@pytest.mark.parametrize(
    ("nodes", "weights", "cause"),
    [([[0.5, 0.2]], [-1], "positive"), ([[0.2, 0.5]], [1], "outside"), ([[0.5]], [1], "shape")],
)
def test_bad_measures_are_refused(nodes, weights, cause):
    with pytest.raises(nodeelim.InputError, match=cause):
        nodeelim.reduce("T2", nodes, weights, 3)
