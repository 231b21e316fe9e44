"""Algorithms 1-3 against a linear program, a grid, KKT systems and finite differences."""

import numpy as np
import pytest
from scipy.optimize import linprog
from truth import assert_exact

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.solver.published import corrector, elimination, penalty, predictor
from nodeelim.solver.published.minmax import min_max
from nodeelim.solver.system import MomentSystem


def start(name, degree):
    domain = as_domain(name)
    return MomentSystem(domain, degree), penalty.pack(*domain.product_rule(degree))


def constrained_minimum(matrix, target, linear):
    """Minimize |y|^2 / 2 + linear . y subject to matrix y = target."""
    rows, columns = matrix.shape
    kkt = np.block([[np.eye(columns), matrix.T], [matrix, np.zeros((rows, rows))]])
    return np.linalg.solve(kkt, np.concatenate([-linear, target]))[:columns]


@pytest.mark.parametrize("ties", [False, True])
def test_min_max_of_lines_matches_a_linear_program(ties):
    rng = np.random.default_rng(0)
    for _ in range(100):
        beta, alpha = (
            rng.integers(-3, 3, (2, 8)).astype(float) if ties else rng.normal(size=(2, 30))
        )
        alpha, cap = alpha - 2 * (beta > 0), rng.uniform(0.1, 3)
        t = min_max(beta, alpha, 0 * beta, cap)
        rows = np.column_stack([alpha, -np.ones_like(alpha)])
        best = linprog([0, 1], rows, -beta, bounds=[(0, cap), (None, None)])
        assert 0 <= t <= cap + 1e-12
        assert (beta + t * alpha).max() == pytest.approx(best.fun, abs=1e-9)


def test_min_max_of_parabolas_matches_a_fine_grid():
    rng = np.random.default_rng(1)
    grid = np.linspace(0, 2, 4001)[:, None]
    for _ in range(200):
        beta, alpha = rng.normal(size=(2, 12))
        alpha, gamma = alpha - 2 * (beta > 0), 3 * rng.random(12) * (rng.random(12) < 0.7)
        t = min_max(beta, alpha, gamma, 2.0)
        best = (beta + grid * (alpha + grid * gamma)).max(axis=1).min()
        assert best - 0.01 <= (beta + t * (alpha + t * gamma)).max() <= best + 1e-12


@pytest.mark.parametrize("name", ["T3", "B2"])
def test_penalty_gradient_matches_finite_differences(name):
    _, z = start(name, 3)

    def phi(z):
        x = z[1:]
        slack = 1 - (x * x).sum(0) if name == "B2" else -np.diff(x, axis=0, prepend=1, append=0)
        return -np.log(slack).sum() - np.log(z[0]).sum()

    steps = 1e-7 * np.eye(z.size).reshape(-1, *z.shape)
    differences = [(phi(z + step) - phi(z - step)) / 2e-7 for step in steps]
    assert np.allclose(penalty.penalty_gradient(as_domain(name), z).ravel(), differences, atol=1e-5)


@pytest.mark.parametrize("name", ["T2", "B2"])
def test_best_step_has_the_greatest_least_slack(name):
    system, z = start(name, 3)
    rng = np.random.default_rng(3)

    def least_slack(z):
        return min(system.domain.faces(z[1:].T)[0].min(), z[0].min())

    verdicts = set()
    for _ in range(40):
        dz_f, dz_g = rng.normal(size=(2, *z.shape)) * rng.uniform(0.02, 0.3)
        step, feasible = penalty.best_step(system.domain, z, dz_f, dz_g)
        grid = np.linspace(0, np.linalg.norm(dz_f) / np.linalg.norm(dz_g), 100)
        assert least_slack(z + step) >= max(least_slack(z + dz_f + t * dz_g) for t in grid) - 1e-12
        assert feasible == (least_slack(z + step) > 0)
        verdicts.add(feasible)
    assert verdicts == {True, False}


def test_newton_steps_solve_the_kkt_system():
    rng = np.random.default_rng(4)
    jacobian, f, g = rng.normal(size=(7, 12)), rng.normal(size=7), rng.normal(size=12)
    dz_f, dz_g = corrector.newton_steps(jacobian, f, g)
    assert np.allclose(dz_f + 0.3 * dz_g, constrained_minimum(jacobian, -f, 0.3 * g))


def test_predictor_solves_the_kkt_system():
    system, z = start("T2", 7)
    jacobian, g = system.jacobian(*penalty.unpack(z)), penalty.penalty_gradient(system.domain, z)
    for k, (dz_f, dz_g) in enumerate(predictor.predictor_steps(jacobian, z, g)):
        without_k = np.where(np.arange(z.shape[1]) == k, 0, g).ravel()
        rows = np.vstack([jacobian, np.eye(z.size)[k]])
        expected = constrained_minimum(rows, np.append(np.zeros(36), -z[0, k]), 1e-4 * without_k)
        assert np.allclose((dz_f + 1e-4 * dz_g).ravel(), expected, atol=1e-8)


def test_corrector_returns_to_a_nearby_rule_and_gives_up_where_there_is_none():
    system, z = start("T2", 7)
    found, iterations = corrector.correct(
        system, z * np.random.default_rng(5).normal(1, 1e-3, z.shape)
    )
    assert 1 <= iterations <= 5
    assert np.abs(found - z).max() < 0.01
    assert_exact(nodeelim.Rule("T2", 7, found[1:].T, found[0] / 2))
    assert corrector.correct(system, z[:, :12])[0] is None


def test_elimination_takes_the_candidate_farthest_from_the_boundary():
    system, z = start("T2", 9)
    candidates = predictor.linearized(system, z, True)[: elimination.CANDIDATES]
    rules = [rule for c in candidates if (rule := corrector.correct(system, c)[0]) is not None]
    distances = [system.domain.distance(rule[1:].T).min() for rule in rules]
    chosen = next(elimination.eliminate(system, z)).z
    assert min(distances) < max(distances) == system.domain.distance(chosen[1:].T).min()


def test_column_norm_drops_the_least_significant_node_first():
    system, z = start("T2", 5)
    significance = z[0] * np.linalg.norm(system.basis.values(z[1:].T), axis=0)
    first = predictor.column_norm(system, z, True)[0]
    assert np.array_equal(first, np.delete(z, significance.argmin(), axis=1))


@pytest.mark.parametrize(
    ("name", "degree", "most", "options"),
    [
        ("T2", 7, 12, {}),
        ("T2", 8, 18, {"penalty": False}),
        ("T2", 9, 22, {"criterion": "column-norm"}),
        ("T3", 4, 12, {}),
        ("disk", 7, 14, {}),
        ("ball", 4, 12, {}),
        ("pyramid", 4, 12, {}),
    ],
)
def test_the_method_builds_exact_rules(name, degree, most, options):
    rule = nodeelim.build(name, degree, method="paper", **options)
    assert_exact(rule)
    assert rule.region.n_opt(degree) <= len(rule) <= most
    assert rule.provenance["method"] == "paper"
