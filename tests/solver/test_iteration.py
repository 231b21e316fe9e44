"""The linear algebra of large systems, against a plain LQ factorization."""

from itertools import islice

import numpy as np
import pytest
from scipy.linalg import solve_triangular

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.solver.paper import (
    corrector,
    factoring,
    iteration,
    krylov,
    predictor,
    runs,
    strategy,
    triangular,
)
from nodeelim.solver.paper.elimination import eliminate
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.linear_algebra import Projections
from nodeelim.solver.paper.penalty import penalty_gradient
from nodeelim.solver.paper.preconditioner import METHODS, Preconditioner, find_missing_node
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.sum_factorization import FactoredJacobian
from nodeelim.solver.system import MomentSystem


class PlainLQ(Projections):
    """The paper's formulas, with Q-tilde and Q-hat written out."""

    batch = 1000

    def __init__(self, jacobian):
        q, r = np.linalg.qr(jacobian.T, mode="complete")
        self.count = len(jacobian)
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


@pytest.fixture(
    scope="module", params=[("T2", 13, 3), ("T3", 9, 40), ("T2xT2", 5, 30), ("B3", 6, 8)], ids=str
)
def state(request):
    return part_way(*request.param)


@pytest.fixture
def iterating(monkeypatch):
    """Small systems then take the path of the large ones, and may not leave it."""
    monkeypatch.setattr(factoring, "ITERATED_FROM", 0)
    monkeypatch.setattr(iteration, "METHODS", [method._replace(cost=1) for method in METHODS])
    monkeypatch.setattr(iteration, "Factorization", None)


def fresh(equations, candidates=1):
    system = MomentSystem(equations.domain, equations.system.degree)
    return Equations(system, Reading(candidates=candidates))


def removal_by_lq(equations, z):
    with pytest.MonkeyPatch.context() as patch:
        for module, name in ((predictor, "factor_rule"), (corrector, "factor_iterate")):
            patch.setattr(module, name, lambda e, z, *_: PlainLQ(e.jacobian(z)))
        return next(eliminate(fresh(equations, equations.reading.candidates), z))


@pytest.mark.parametrize("candidates", [1, 3])
def test_removals_pick_the_nodes_of_lq_and_take_its_iterations(state, iterating, candidates):
    equations, z = fresh(state[0], candidates), state[1]

    def above_rounding(iterates):
        return sum(np.linalg.norm(equations.residual(z)) > 5e-14 for z in iterates)

    removals = list(islice(eliminate(equations, z), 6))
    for ours in removals:
        plain = removal_by_lq(equations, z)
        assert abs(ours.iterates[0] - plain.iterates[0]).max() < 1e-6
        assert above_rounding(ours.iterates) == above_rounding(plain.iterates)
        assert ours.failures == plain.failures
        z = ours.iterates[-1]
    assert len(removals) == 6


def test_one_factorization_serves_several_removals(iterating):
    equations, z = part_way("T2xT2", 7, 1)
    equations = fresh(equations)
    assert len(list(islice(eliminate(equations, z), 6))) == 6
    assert equations.system.tally.factorizations <= 2


def test_each_newton_step_is_that_of_lq(state, iterating):
    equations, z = fresh(state[0]), state[1]
    iterates = next(eliminate(equations, z)).iterates
    assert len(iterates) > 2
    factors = None
    for iterate in iterates[:-1]:
        factors = factoring.factor_iterate(equations, iterate, factors, 1)
        f, g = equations.residual(iterate), penalty_gradient(equations, iterate)
        ours = corrector.newton_steps(factors, f, g)
        plain = corrector.newton_steps(PlainLQ(equations.jacobian(iterate)), f, g)
        assert max(map(relative, ours, plain)) < 3 * iteration.ACCURACY


def test_the_predictors_are_those_of_lq_in_its_order(state, iterating, monkeypatch):
    equations, z = fresh(state[0]), state[1]
    z = next(eliminate(equations, z)).iterates[-1]  # so that the preconditioner is an old one
    ours = list(islice(predictor.ranked_predictors(equations, z), 5))
    monkeypatch.setattr(predictor, "factor_rule", lambda e, z: PlainLQ(e.jacobian(z)))
    plain = list(islice(predictor.ranked_predictors(equations, z), 5))
    assert len(plain) == 5
    for (length, found), (true_length, expected) in zip(ours, plain, strict=True):
        assert length == pytest.approx(true_length, rel=1e-5)
        assert np.linalg.norm(found - expected) < 1e-5 * length


@pytest.mark.parametrize("method", METHODS)
def test_a_new_preconditioner_has_the_lengths_in_the_null_space(state, method):
    equations, z = state
    lengths = Preconditioner(equations, z, method).null_lengths
    expected = PlainLQ(equations.jacobian(z)).null_length_bounds(z.shape[1])
    assert lengths == pytest.approx(expected, rel=0.05 if method is METHODS[0] else 1e-6)


def test_a_preconditioner_is_the_inverse_also_without_two_nodes(state):
    equations, z = state
    preconditioner = Preconditioner(equations, z, METHODS[-1])
    for node in (3, 7):
        z = np.delete(z, node, axis=1)
        preconditioner = preconditioner.adapt_to(z)
    jacobian = equations.jacobian(z)
    point, target = np.sin(np.arange(z.size))[None], np.cos(np.arange(equations.count))[None]
    found, iterations = krylov.project(
        iteration.DenseJacobian(jacobian), preconditioner, point, target, 1e-4, 10
    )
    assert iterations == 1
    assert relative(found, PlainLQ(jacobian).nearest(point, target)) < 1e-4


@pytest.mark.parametrize("node", [0, 4, 9])
def test_the_missing_node_is_found(node):
    z = np.random.default_rng(0).random((3, 10))
    assert find_missing_node(z, np.delete(z, node, axis=1) + 1e-3) == node


def test_a_useless_preconditioner_costs_only_time(state):
    equations, z = fresh(state[0]), state[1]
    g = penalty_gradient(equations, z).reshape(1, -1)
    nodes = equations.domain.sample(np.random.default_rng(0), z.shape[1])
    useless = Preconditioner(equations, np.vstack([z[0, ::-1], nodes.T]), METHODS[-1])
    useless.cost = 1
    found = iteration.Iteration(equations, z, useless).onto_null_space(g)
    assert relative(found, PlainLQ(equations.jacobian(z)).onto_null_space(g)) < 1e-6
    assert equations.system.tally.factorizations == 1


@pytest.mark.parametrize("methods", [METHODS, METHODS[:1]])
def test_an_ill_conditioned_jacobian_is_solved(methods, monkeypatch):
    monkeypatch.setattr(iteration, "METHODS", methods)
    domain = as_domain("T2")
    equations = Equations(MomentSystem(domain, 45), Reading())
    z = equations.pack(*domain.product_rule(45))
    jacobian = equations.jacobian(z)
    projections = iteration.Iteration(equations, z, None)
    found = projections.nearest(0 * z.reshape(1, -1), jacobian[:, :1].T)
    assert relative(jacobian @ found[0], jacobian[:, 0]) < 1e-6


class Killed(Exception):
    pass


def kill_after(count):
    lines = []

    def progress(line):
        lines.append(line)
        if len(lines) == count:
            raise Killed

    return progress


def test_a_stretch_replays_and_a_killed_run_resumes_to_the_same_bits(monkeypatch, tmp_path):
    monkeypatch.setattr(factoring, "ITERATED_FROM", 100)
    monkeypatch.setattr(runs, "WAYPOINT_SPACING", 8)
    arguments = as_domain("T2xT2"), 5, Reading(candidates=1), {}
    whole = runs.run_elimination(*arguments)
    with pytest.raises(Killed):
        runs.run_elimination(*arguments, tmp_path / "run.npz", kill_after(11))
    lines = []
    resumed = runs.run_elimination(*arguments, tmp_path / "run.npz", lines.append)
    assert len(lines) == len(whole.records) - 8
    assert np.array_equal(resumed.sums, whole.sums)
    assert repr((resumed.records, resumed.tally)) == repr((whole.records, whole.tally))

    equations = Equations(MomentSystem(*arguments[:2]), arguments[2])
    *_, last = runs.iterate_removals(equations, whole.waypoints[8])
    assert all(map(np.array_equal, equations.unpack(last.iterates[-1]), whole.rule))


def test_a_killed_build_resumes_to_the_same_bits(iterating, monkeypatch, tmp_path):
    for module in (runs, strategy):
        monkeypatch.setattr(module, "WAYPOINT_SPACING", 4)
    options = {"method": "paper", "candidates": 1, "target": 38}
    whole = nodeelim.build("T2", 13, **options)
    options["checkpoint"] = tmp_path / "build.checkpoint"
    with pytest.raises(Killed):
        nodeelim.build("T2", 13, progress=kill_after(7), **options)
    assert len(whole) == 38
    assert np.array_equal(nodeelim.build("T2", 13, **options).table(), whole.table())


@pytest.mark.parametrize("name", ["C1", "T2", "T4", "C3", "T2xT2", "C1xT3", "pyramid"])
@pytest.mark.parametrize("degree", [0, 1, 6])
def test_sum_factorization_gives_the_products_with_the_jacobian(name, degree):
    rng = np.random.default_rng(degree)
    domain = as_domain(name)
    equations = Equations(MomentSystem(domain, degree), Reading())
    z = equations.pack(domain.sample(rng, 21), rng.random(21))
    matrix = equations.jacobian(z)
    jacobian = FactoredJacobian(domain, degree, z, equations.volume)
    right, left = rng.normal(size=(3, z.size)), rng.normal(size=(3, equations.count))
    assert relative(jacobian.times(right), right @ matrix.T) < 1e-13
    assert relative(jacobian.transposed_times(left), left @ matrix) < 1e-13


@pytest.mark.parametrize("precision", [np.float32, np.float64])
@pytest.mark.parametrize("count", [1, 2, 5])
def test_the_triangular_solves_read_one_triangle_in_double_precision(precision, count):
    rng = np.random.default_rng(count)
    matrix = (rng.normal(size=(44, 44)) + 9 * np.eye(44)).astype(precision)
    vectors = rng.normal(size=(count, 44))
    assert relative(triangular.solve_lower(matrix, vectors) @ np.tril(matrix).T, vectors) < 1e-14
    assert relative(triangular.solve_transposed(matrix, vectors) @ np.tril(matrix), vectors) < 1e-14
