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

MANUAL = Path(__file__).parents[2] / "docs" / "building.md"


@pytest.fixture(scope="module")
def recipes():
    """The names that the manual's section defines. Its searches are cut short."""
    section = MANUAL.read_text().partition("## A weight function")[2]
    quick = SimpleNamespace(get=nodeelim.get, reduce=partial(nodeelim.reduce, effort=0))
    names = {"nodeelim": quick}
    exec("\n".join(re.findall(r"```python\n(.*?)```", section, re.DOTALL)), names)
    return SimpleNamespace(**names)


def edge_integral(j):
    """The integral of v^j / sqrt(1 + v^2) over [0, 1]."""
    if j < 2:
        return [asinh(1), sqrt(2) - 1][j]
    return (sqrt(2) - (j - 1) * edge_integral(j - 2)) / j


def triangle_moment(i, j):
    """The integral of x^i y^j / r over 0 <= y <= x <= 1."""
    return edge_integral(j) / (i + j + 1)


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
