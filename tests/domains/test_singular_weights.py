"""The manual's recipes for singular weight functions, against closed forms."""

import re
from functools import partial
from math import asinh, sqrt
from pathlib import Path
from types import SimpleNamespace

import pytest
from scipy.special import roots_jacobi
from truth import assert_exact

import nodeelim
from nodeelim.common.indices import multi_indices

MANUAL = Path(__file__).parents[2] / "docs" / "building.md"


@pytest.fixture(scope="module")
def recipes():
    """The names that the manual's section defines. Its searches are cut short."""
    section = MANUAL.read_text().partition("## A weight function")[2]
    quick = SimpleNamespace(get=nodeelim.get, reduce=partial(nodeelim.reduce, effort=0))
    names = {"nodeelim": quick}
    exec("\n".join(re.findall(r"```python\n(.*?)```", section, re.DOTALL)), names)
    return SimpleNamespace(**names)


def edge_integral(j, end=1):
    """The integral of v^j / sqrt(1 + v^2) over [0, end]."""
    root = sqrt(1 + end**2)
    if j < 2:
        return [asinh(end), root - 1][j]
    return (end ** (j - 1) * root - (j - 1) * edge_integral(j - 2, end)) / j


def triangle_moment(i, j, width=1, height=1):
    """The integral of x^i y^j / r over the triangle (0, 0), (width, 0), (width, height)."""
    return width ** (i + j + 1) * edge_integral(j, height / width) / (i + j + 1)


def test_an_inverse_square_root(recipes):
    assert_exact(recipes.root, lambda a: 1 / (a[0] + 0.5))
    assert 2 * recipes.root.nodes[:, 0] - 1 == pytest.approx(roots_jacobi(5, 0, -0.5)[0], abs=1e-13)


@pytest.mark.parametrize("degree", [3, 8])
def test_an_inverse_distance_from_a_corner(recipes, degree):
    rule = recipes.make_singular_rule([[0, 0], [1, 0], [1, 1]], [0, 0], degree)
    assert_exact(rule, lambda a: triangle_moment(*a))
    assert len(rule) <= rule.region.n_opt(degree) + 2


def test_an_inverse_distance_from_the_centre(recipes):
    rule = recipes.make_singular_rule([[-1, -1], [1, -1], [1, 1], [-1, 1]], [0, 0], 6)

    def moment(a):
        is_even = a[0] % 2 == a[1] % 2 == 0
        return 4 * (triangle_moment(*a) + triangle_moment(*a[::-1])) * is_even

    assert_exact(rule, moment)


@pytest.mark.parametrize(("x", "y"), [(0.25, 0.5), (0.25, 0.25), (0.3, 0), (1, 1)])
def test_the_mass_of_an_inverse_distance_from_any_point(recipes, x, y):
    rule = recipes.make_singular_rule([[0, 0], [1, 0], [1, 1], [0, 1]], [x, y], 2)
    rectangles = [(a, b) for a in (x, 1 - x) for b in (y, 1 - y) if a * b]
    mass = sum(a * asinh(b / a) + b * asinh(a / b) for a, b in rectangles)
    assert rule.weights.sum() == pytest.approx(mass, rel=1e-13, abs=0)


@pytest.mark.parametrize("gap", [1e-2, 1e-5, 1e-10])
def test_the_moments_of_an_inverse_distance_from_a_point_near_an_edge(recipes, gap):
    corners = [[-0.3, -gap], [0.7, -gap], [0.7, 1], [-0.3, 1]]
    rule = recipes.make_singular_rule(corners, [0, 0], 6)
    for i, j in multi_indices(2, 6):
        moment = 0
        for x, y in corners:
            quadrant = triangle_moment(i, j, abs(x), abs(y)) + triangle_moment(j, i, abs(y), abs(x))
            moment += (x / abs(x)) ** i * (y / abs(y)) ** j * quadrant
        found = rule.weights @ (rule.nodes ** [i, j]).prod(axis=1)
        assert found == pytest.approx(moment, rel=0, abs=1e-13)
