"""Sauter and Schwab's transforms against closed forms, and the study that uses them."""

import numpy as np
import pandas as pd
import pytest

import nodeelim
from nodeelim.replication.analysis import touching
from nodeelim.replication.analysis.touching import NO_WEIGHT, count_needed_nodes, tune_orders
from nodeelim.replication.analysis.touching import make_gauss_product as gauss
from nodeelim.replication.integrands import Sampling
from nodeelim.replication.sauter_schwab import (
    CONTACTS,
    EDGE,
    KERNELS,
    SAME,
    VERTEX,
    integrals,
    onto_the_cube,
    random_pairs,
)

FINE = gauss((16,) * 4)
APEX = np.array([0.2, 0.1, 1.3])
BASE = np.array([-0.8, 0.1, 0.2]) + np.outer([0, 0.7, 1.3, 2], [1, 0.3, -0.1])


def over(contact, kernel, first, second, rule=FINE):
    return integrals(contact, kernel, np.array([[first, second]]), rule).item()


def part(i, j):
    """A slice of one triangle, between two lines through its apex."""
    return [APEX, BASE[i], BASE[j]]


def closed_form(triangle):
    """Of 1 / |x - y| over a triangle and itself, from its sides and its area."""
    sides = np.linalg.norm(triangle - np.roll(triangle, 1, axis=0), axis=1)
    half = sides.sum() / 2
    squared_area = half * (half - sides).prod()
    return 4 * squared_area / 3 * (np.log(half / (half - sides)) / sides).sum()


def by_transform(kernel):
    return lambda triangle: over(SAME, kernel, triangle, triangle, gauss((8, 8, 8, 60)))


def test_the_same_triangle_has_the_closed_form():
    assert by_transform(KERNELS["Laplace"])(part(0, 3)) == pytest.approx(
        closed_form(part(0, 3)), rel=1e-12
    )


@pytest.mark.parametrize("name", KERNELS)
def test_a_common_edge_and_a_common_vertex_add_up_to_the_triangle_that_they_divide(name):
    kernel = KERNELS[name]
    alone = closed_form if name == "Laplace" else by_transform(kernel)
    whole, left, right, first, middle = (
        alone(part(*ends)) for ends in [(0, 3), (0, 2), (1, 3), (0, 1), (1, 2)]
    )
    across_an_edge = over(EDGE, kernel, part(1, 0), part(1, 2))
    assert 2 * across_an_edge == pytest.approx(left - first - middle, rel=1e-7)
    across_a_vertex = over(VERTEX, kernel, part(0, 1), part(2, 3))
    assert 2 * across_a_vertex == pytest.approx(whole - left - right + middle, rel=1e-7)


def test_the_helmholtz_kernel_has_the_series_of_its_powers():
    triangle = np.array(part(0, 1)) / 10
    area = np.linalg.norm(np.cross(*np.diff(triangle, axis=0))) / 2
    value = by_transform(KERNELS["Helmholtz"])(triangle)  # of 1 / r + 2i + O(r)
    assert value == pytest.approx(closed_form(triangle) + 2j * area**2, rel=1e-2)
    assert value.imag == pytest.approx(2 * area**2, rel=1e-2)


@pytest.mark.parametrize("contact", CONTACTS)
def test_the_regions_fill_the_product_of_two_triangles_in_space(contact):
    (pair,) = random_pairs(contact, 1, np.random.default_rng(0))
    shared = (pair[0] == pair[1]).all(axis=1).sum()
    assert shared == {SAME: 3, EDGE: 2, VERTEX: 1}[contact]
    nodes, weights = nodeelim.get("T2xT2", 4).on_simplices(*pair)
    truth = weights @ np.linalg.norm(nodes[:, :3] - nodes[:, 3:], axis=1) ** 4
    assert over(contact, lambda r: r**4, *pair) == pytest.approx(truth, rel=1e-12)


@pytest.mark.parametrize("contact", CONTACTS)
def test_a_rule_with_a_triangle_converges_as_on_a_smooth_function(contact):
    (pair,) = random_pairs(contact, 1, np.random.default_rng(0))
    triangle = nodeelim.get("T2", 20)
    square = gauss((14, 14), (0, 0))
    nodes = np.hstack([np.repeat(triangle.nodes, 196, 0), np.tile(square[0], (len(triangle), 1))])
    rule = onto_the_cube(contact, (nodes, np.kron(triangle.weights, square[1])))
    kernel = KERNELS["Helmholtz"]
    assert over(contact, kernel, *pair, rule) == pytest.approx(over(contact, kernel, *pair), 1e-9)


def test_tuning_puts_the_points_where_the_integrand_needs_them():
    def cubic_times_steep(rule):
        nodes, weights = rule
        return np.array([weights @ (nodes[:, 0] ** 3 / (nodes[:, 2] + 0.5))])

    assert tune_orders(cubic_times_steep, NO_WEIGHT)[-1] == (2, 1, 9, 1)


def test_the_orders_are_tuned_on_other_pairs_than_those_that_judge_them(monkeypatch):
    values = {"tuning": [], "judging": []}

    def spy(purpose):
        return lambda by_rule, *_: values[purpose].append(by_rule(gauss((2,) * 4))) or []

    monkeypatch.setattr(touching, "_make_baselines", spy("tuning"))
    monkeypatch.setattr(touching, "_measure_errors", spy("judging"))
    touching.touching(Sampling(1, 0, 25))
    assert np.shape(values["judging"]) == (6, touching.PAIRS)
    assert not np.isin(values["tuning"], values["judging"]).any()


def test_a_gauss_jacobi_product_is_exact_for_its_weight_times_a_polynomial():
    nodes, weights = gauss((1, 2, 1, 1), (2, 1, 0, 0))
    assert weights @ (nodes[:, 0] ** 3 * nodes[:, 1] ** 4) == pytest.approx(1 / 4 / 5, rel=1e-14)


@pytest.mark.parametrize("contact", CONTACTS)
def test_the_weights_are_the_highest_powers_that_divide_the_integrand(contact):
    pairs = random_pairs(contact, 1, np.random.default_rng(0))
    for axis, power in enumerate(CONTACTS[contact].powers):
        near, nearer = (
            integrals(contact, KERNELS["Laplace"], pairs, (node[None], np.ones(1))).item()
            for node in (np.where(np.arange(4) == axis, x, 0.4) for x in (1e-4, 1e-5))
        )
        assert np.log10(near / nearer) == pytest.approx(power, abs=1e-3)


def test_the_count_is_that_of_the_smallest_real_rule_within_the_tolerance():
    curve = pd.DataFrame({"nodes": [10, 20, 100, 400], "relative": [0.1, 1e-3, 1e-5, 2e-4]})
    assert count_needed_nodes(curve, 1e-4) == 100
    assert count_needed_nodes(curve, 1e-6) == np.inf
    assert count_needed_nodes(curve, 0.5) == 10
