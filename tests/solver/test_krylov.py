"""The linear algebra of large systems, against a plain LQ factorization."""

from itertools import islice

import numpy as np
import pytest
from scipy.linalg import solve_triangular

from nodeelim.domains import as_domain
from nodeelim.solver.paper import corrector, factoring, krylov, predictor, products
from nodeelim.solver.paper.elimination import eliminate
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.linear_algebra import Projections
from nodeelim.solver.paper.penalty import penalty_gradient
from nodeelim.solver.paper.preconditioner import Preconditioner, _missing_node
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.system import MomentSystem, Tally


class PlainLQ(Projections):
    """The paper's formulas, with Q-tilde and Q-hat written out."""

    batch = 1000

    def __init__(self, jacobian):
        q, r = np.linalg.qr(jacobian.T, mode="complete")
        self.jacobian = jacobian
        self.lower = r[: len(jacobian)].T
        self.q, self.q_hat = np.split(q.T, [len(jacobian)])

    def nearest(self, points, targets):
        shortest = solve_triangular(self.lower, targets.T, lower=True).T @ self.q
        return shortest + points @ self.q_hat.T @ self.q_hat

    def null_length_bounds(self, count):
        return np.linalg.norm(self.q_hat[:, :count], axis=0)


def relative(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def part_way(name, degree, removals):
    """A rule without the ties of a tensor rule, and the equations that it solves."""
    domain = as_domain(name)
    equations = Equations(MomentSystem(domain, degree), Reading(candidates=1))
    z = equations.pack(*domain.product_rule(degree))
    z = corrector.correct(equations, z * np.random.default_rng(5).normal(1, 1e-5, z.shape))[-1]
    *_, last = islice(eliminate(equations, z), removals)
    return equations, last.iterates[-1]


@pytest.fixture(scope="module", params=[("T2", 13, 6), ("T3", 9, 40), ("T2xT2", 5, 30)], ids=str)
def state(request):
    return part_way(*request.param)


@pytest.fixture
def iterating(monkeypatch):
    """Small systems then take the path of the large ones, and may not leave it."""
    monkeypatch.setattr(factoring, "ITERATED_FROM", 0)
    monkeypatch.setattr(krylov, "FEWEST_ITERATIONS", 80)
    monkeypatch.setattr(krylov, "MOST_CALLS", 1000)
    monkeypatch.setattr(krylov, "Factorization", None)


def test_each_step_of_a_removal_is_that_of_lq_from_one_factorization(state, iterating):
    equations, z = state
    tally = equations.system.tally = Tally()
    iterates = next(eliminate(equations, z)).iterates
    assert tally.factorizations == 1 and len(iterates) > 2
    factors = None
    for iterate in iterates[:-1]:
        factors = factoring.factor_iterate(equations, iterate, factors, 1)
        f, g = equations.residual(iterate), penalty_gradient(equations, iterate)
        ours = corrector.newton_steps(factors, f, g)
        plain = corrector.newton_steps(PlainLQ(factors.jacobian), f, g)
        assert max(map(relative, ours, plain)) < 1e-9
    assert tally.factorizations == 1


def test_the_predictors_are_those_of_lq_in_its_order(state, iterating, monkeypatch):
    equations, z = state
    ours = list(islice(predictor.ranked_predictors(equations, z), 8))
    monkeypatch.setattr(predictor, "factor_rule", lambda e, z: PlainLQ(e.jacobian(z)))
    plain = list(islice(predictor.ranked_predictors(equations, z), 8))
    assert len(plain) == 8
    for (length, found), (true_length, expected) in zip(ours, plain, strict=True):
        assert length == pytest.approx(true_length, rel=1e-9)
        assert np.linalg.norm(found - expected) < 1e-9 * length


@pytest.mark.parametrize(("precision", "slack"), [(np.float32, 1), (np.float64, 1e-6)])
def test_the_bounds_lie_just_above_the_lengths(state, precision, slack):
    equations, z = state
    jacobian = equations.jacobian(z)
    preconditioner = Preconditioner(jacobian, z, precision)
    bounds = preconditioner.null_length_bounds(2 * preconditioner.error(jacobian))
    ratios = bounds / PlainLQ(jacobian).null_length_bounds(z.shape[1])
    assert ratios.min() > 1 - 1e-9 and np.median(ratios) < 1 + slack


@pytest.mark.parametrize("spoiled", ["_lower", "_s_lower"])
def test_the_error_of_either_factor_is_seen(state, spoiled):
    equations, z = state
    preconditioner = Preconditioner(equations.jacobian(z), z, np.float64)
    getattr(preconditioner, spoiled)[:] *= 1.01
    assert 0.019 < preconditioner.error(equations.jacobian(z)) < 0.05


def test_a_preconditioner_in_double_precision_is_the_inverse_also_without_a_node(state):
    equations, z = state
    whole = Preconditioner(equations.jacobian(z), z, np.float64)
    part = np.delete(z, 3, axis=1)
    smaller, jacobian = whole.for_iterate(part), equations.jacobian(part)
    target = np.cos(np.arange(equations.count))[None]
    right_side = np.hstack([np.zeros((1, z.size)), smaller.whitened(target)])
    found = (smaller.solve(right_side)[0, : z.size] * smaller.scale)[smaller.kept]
    assert relative(found, np.linalg.lstsq(jacobian, target[0])[0]) < 1e-7


@pytest.mark.parametrize("node", [0, 4, 9])
def test_the_missing_node_is_found(node):
    z = np.random.default_rng(0).random((3, 10))
    assert _missing_node(z, np.delete(z, node, axis=1) + 1e-3) == node


def test_a_useless_preconditioner_costs_only_time(state):
    equations, z = state
    jacobian, g = equations.jacobian(z), penalty_gradient(equations, z).reshape(1, -1)
    useless = Preconditioner(np.random.default_rng(0).normal(size=jacobian.shape), z, np.float32)
    tally = Tally()
    found = krylov.Iteration(jacobian, z, tally, useless).onto_null_space(g)
    assert relative(found, PlainLQ(jacobian).onto_null_space(g)) < 1e-9
    assert tally.factorizations == 1


def test_a_jacobian_too_poor_for_any_preconditioner_is_factored():
    domain = as_domain("T2")
    equations = Equations(MomentSystem(domain, 45), Reading())
    z = equations.pack(*domain.product_rule(45))
    jacobian = equations.jacobian(z)
    found = krylov.Iteration(jacobian, z, Tally()).nearest(0 * z.reshape(1, -1), jacobian[:, :1].T)
    assert relative(jacobian @ found[0], jacobian[:, 0]) < 1e-9


def test_a_removal_depends_on_its_rule_alone(state, iterating):
    equations, z = state
    first, second = islice(eliminate(equations, z), 2)
    fresh = Equations(equations.system, equations.reading)
    again = next(eliminate(fresh, first.iterates[-1]))
    assert np.array_equal(again.iterates[-1], second.iterates[-1])


@pytest.mark.parametrize("rows", [3, 8, 11])
def test_the_products_are_those_of_numpy(rows):
    rng = np.random.default_rng(rows)
    matrix, right, left = (rng.normal(size=shape) for shape in ((rows, 13), (2, 13), (2, rows)))
    images, transposed_images = products.both_products(matrix, right, left)
    assert np.allclose(images, right @ matrix.T) and np.allclose(transposed_images, left @ matrix)
    square = matrix[:, :rows] + 5 * np.eye(rows)
    assert np.allclose(products.forward_solved(square, left) @ np.triu(square), left)
    assert np.allclose(products.back_solved(square, left) @ np.triu(square).T, left)
