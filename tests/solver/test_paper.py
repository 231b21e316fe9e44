"""Algorithms 1-3 against a linear program, a grid, KKT systems and finite differences."""

from itertools import islice

import numpy as np
import pytest
from scipy.optimize import linprog
from truth import assert_exact, monomial, worst_error

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.replication.stored.triangles import difference, radon_rule
from nodeelim.solver import builder
from nodeelim.solver.paper import (
    corrector,
    elimination,
    linear_algebra,
    penalty,
    predictor,
    strategy,
)
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.linear_algebra import Factorization
from nodeelim.solver.paper.minmax import min_max
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.system import MomentSystem, Tally


def start(name, degree, **reading):
    domain = as_domain(name)
    equations = Equations(MomentSystem(domain, degree), Reading(**reading))
    return equations, equations.pack(*domain.product_rule(degree))


def shaken(z, size, seed=5):
    return z * np.random.default_rng(seed).normal(1, size, z.shape)


def uneven_start(name, degree, **reading):
    """A tensor rule has pairs of equal predictors, whose order is up to rounding."""
    equations, z = start(name, degree, **reading)
    return equations, corrector.correct(equations, shaken(z, 1e-3))[-1]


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
        alpha = np.append(1, alpha[1:] - 2 * (beta[1:] > 0))
        t = min_max(beta, alpha, 0 * beta, np.inf)
        rows = np.column_stack([alpha, -np.ones_like(alpha)])
        best = linprog([0, 1], rows, -beta, bounds=[(0, None), (None, None)])
        assert t >= 0 and (beta + t * alpha).max() == pytest.approx(best.fun, abs=1e-9)


def test_min_max_ends_at_the_first_breakpoint_past_its_bound():
    beta, alpha = (
        np.array([0.0, -1, -3, -20]),
        np.array([-3.0, -2, -1, 1]),
    )  # they meet at 1, 2, 8.5
    assert [min_max(beta, alpha, 0 * beta, bound) for bound in (0.5, 1.5, 3, 99)] == [
        1,
        2,
        8.5,
        8.5,
    ]


def test_min_max_of_parabolas_matches_a_fine_grid():
    rng = np.random.default_rng(1)
    grid = np.linspace(0, 2, 4001)[:, None]
    for _ in range(200):
        beta, alpha = rng.normal(size=(2, 12))
        alpha, gamma = alpha - 2 * (beta > 0), 3 * rng.random(12) * (rng.random(12) < 0.7)
        t = min(min_max(beta, alpha, gamma, 2.0), 2)
        best = (beta + grid * (alpha + grid * gamma)).max(axis=1).min()
        assert best - 0.01 <= (beta + t * (alpha + t * gamma)).max() <= best + 1e-12


@pytest.mark.parametrize("name", ["T3", "B2"])
def test_penalty_gradient_matches_finite_differences(name):
    equations, z = start(name, 3)

    def phi(z):
        x = z[1:]
        slack = 1 - (x * x).sum(0) if name == "B2" else -np.diff(x, axis=0, prepend=1, append=0)
        return -np.log(slack).sum() - np.log(z[0]).sum()

    steps = 1e-7 * np.eye(z.size).reshape(-1, *z.shape)
    differences = [(phi(z + step) - phi(z - step)) / 2e-7 for step in steps]
    assert np.allclose(penalty.penalty_gradient(equations, z).ravel(), differences, atol=1e-5)


@pytest.mark.parametrize("name", ["T2", "B2"])
def test_best_step_has_the_greatest_least_slack(name):
    equations, z = start(name, 3, bound="hard")
    rng = np.random.default_rng(3)

    def least_slack(z):
        return min(equations.domain.faces(z[1:].T)[0].min(), z[0].min())

    verdicts = set()
    for _ in range(40):
        dz_f, dz_g = rng.normal(size=(2, *z.shape)) * rng.uniform(0.02, 0.3)
        step = penalty.best_step(equations, z, dz_f, dz_g)
        grid = np.linspace(0, np.linalg.norm(dz_f) / np.linalg.norm(dz_g), 100)
        best = max(least_slack(z + dz_f + t * dz_g) for t in grid)
        assert best <= 0 if step is None else least_slack(z + step) >= max(best - 1e-12, 0)
        verdicts.add(step is None)
    assert verdicts == {True, False}


def test_with_no_bound_t_runs_to_the_greatest_least_slack():
    (free, z), rng = start("T2", 3, bound="none"), np.random.default_rng(3)
    z[1:, 0] = 0.5, 1e-3
    dz_f, dz_g = 1e-9 * rng.normal(size=z.shape), -penalty.penalty_gradient(free, z)
    dz_g[0] -= dz_g[0].mean()

    def least_slack(z):
        return min(free.domain.faces(z[1:].T)[0].min(), z[0].min())

    best = max(least_slack(z + t * dz_g) for t in np.linspace(0, 1e-3, 2000))
    assert least_slack(z + penalty.best_step(free, z, dz_f, dz_g)) >= best - 1e-8 > 0.01
    with pytest.raises(nodeelim.InputError, match="soft, hard or none"):
        start("T2", 3, bound="no")


def test_newton_steps_solve_the_kkt_system():
    rng = np.random.default_rng(4)
    jacobian, f, g = rng.normal(size=(7, 12)), rng.normal(size=7), rng.normal(size=12)
    dz_f, dz_g = corrector.newton_steps(Factorization(jacobian, Tally()), f, g)
    assert np.allclose(dz_f + 0.3 * dz_g, constrained_minimum(jacobian, -f, 0.3 * g))


def by_lq(jacobian):
    """The paper's L, Q-tilde and Q-hat."""
    q, r = np.linalg.qr(jacobian.T, mode="complete")
    return r[: len(jacobian)].T, *np.split(q.T, [len(jacobian)])


def relative(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("name", "degree", "least_condition", "kind"),
    [("T3", 5, 1, linear_algebra.CHOLESKY), ("T2", 41, 1e9, linear_algebra.HOUSEHOLDER)],
)
def test_the_cheap_linear_algebra_gives_the_lq_formulas(name, degree, least_condition, kind):
    equations, z = start(name, degree)
    jacobian, g = equations.jacobian(z), penalty.penalty_gradient(equations, z)
    lower, q, q_hat = by_lq(jacobian)
    condition = np.linalg.cond(lower)
    assert condition > least_condition
    f, factors = jacobian @ shaken(z, 1).ravel() * 1e-3, Factorization(jacobian, Tally())
    dz_f, dz_g = corrector.newton_steps(factors, f, g)
    tolerance = 1e-10 + 1e-15 * condition  # what the formulas themselves can hold
    assert relative(dz_f.ravel(), -q.T @ np.linalg.solve(lower, f)) < tolerance
    assert relative(dz_g.ravel(), -q_hat.T @ q_hat @ g.ravel()) < tolerance
    assert factors.kind == kind
    lengths = np.linalg.norm(q_hat[:, : z.shape[1]], axis=0)
    bounds = factors.null_length_bounds(z.shape[1])
    assert (bounds >= lengths - tolerance).all()
    assert condition > 1e7 or (bounds < lengths + 1e-3).all()


@pytest.mark.parametrize("shift", [1e-9, 1e-3, 0.3])
def test_the_factor_of_a_nearby_jacobian_gives_the_same_step(shift):
    equations, z = start("T2", 9)
    nearby = Factorization(equations.jacobian(shaken(z, shift)), Tally()).lower
    factors, g = Factorization(equations.jacobian(z), Tally(), nearby), z.reshape(1, -1)
    q_hat = by_lq(factors.jacobian)[2]
    assert relative(factors.onto_null_space(g), g @ q_hat.T @ q_hat) < 1e-9
    assert shift > 1e-9 or factors.kind == linear_algebra.NEARBY


def step_by_the_paper(equations, z, dz_f, dz_g, kept):
    """Algorithm 1 by brute force: all breakpoints of the upper envelope, in order."""

    def slacks(t):
        moved = (z + dz_f + t * dz_g)[:, kept]
        return np.append(equations.domain.faces(moved[1:].T)[0], moved[0])

    start, slope = slacks(0), slacks(1) - slacks(0)
    with np.errstate(all="ignore"):
        meetings = (start[:, None] - start) / (slope - slope[:, None])
    rows, columns = np.nonzero((meetings > 0) & np.isfinite(meetings))
    points = meetings[rows, columns]
    lowest = (start + points[:, None] * slope).min(axis=1)
    corners = np.unique(points[start[rows] + points * slope[rows] < lowest + 1e-14])
    t, bound = 0, np.linalg.norm(dz_f) / np.linalg.norm(dz_g)
    for corner in corners:
        if t >= bound or slacks(corner).min() < slacks(t).min() - 1e-15:
            break
        t = corner
    return (dz_f + t * dz_g if slacks(t).min() > 0 else None), t


def test_predictors_are_those_of_section_3_in_its_order():
    equations, z = uneven_start("T2", 9)
    q_hat, g = by_lq(equations.jacobian(z))[2], penalty.penalty_gradient(equations, z)
    found, penalized = [], 0
    for k, m in enumerate(q_hat.T[: z.shape[1]]):
        kept = np.arange(z.shape[1]) != k
        g_hat = q_hat @ (g * kept).ravel()
        dy = -m * z[0, k] / (m @ m), m * (m @ g_hat) / (m @ m) - g_hat
        dz, t = step_by_the_paper(equations, z, *((y @ q_hat).reshape(z.shape) for y in dy), kept)
        if dz is not None:
            found.append((np.linalg.norm(dz), z[0, k], (z + dz)[:, kept]))
            penalized += t > 0
    found.sort(key=lambda entry: entry[0])
    weights = [weight for _, weight, _ in found]
    assert penalized > 3 and weights != sorted(weights)
    for ours, (_, _, theirs) in zip(predictor.linearized(equations, z), found, strict=True):
        assert np.allclose(ours, theirs, atol=1e-8)


def test_the_corrector_takes_the_step_of_algorithm_2_and_damps_it_where_it_must():
    equations, exact = uneven_start("T2", 7)
    dampings, penalized = set(), 0
    for k in range(exact.shape[1]):
        z = np.delete(exact, k, axis=1)
        lower, q, q_hat = by_lq(equations.jacobian(z))
        dz_f = (-q.T @ np.linalg.solve(lower, equations.residual(z))).reshape(z.shape)
        dz_g = (-q_hat.T @ q_hat @ penalty.penalty_gradient(equations, z).ravel()).reshape(z.shape)
        if (iterates := corrector.correct(equations, z)) is not None:
            for damping in 0.5 ** np.arange(6):
                dz, t = step_by_the_paper(equations, z, damping * dz_f, dz_g, slice(None))
                if dz is not None:
                    break
            assert np.allclose(iterates[1], z + dz, atol=1e-8)
            dampings.add(damping)
            penalized += t > 0
    assert penalized and min(dampings) < 1 == max(dampings)


def test_corrector_returns_to_a_nearby_rule_and_gives_up_where_there_is_none():
    equations, z = start("T2", 7)
    *steps, found = corrector.correct(equations, shaken(z, 1e-3))
    assert 1 <= len(steps) <= 6
    assert np.abs(found - z).max() < 0.02
    assert_exact(nodeelim.Rule("T2", 7, found[1:].T, found[0]))
    assert corrector.correct(equations, z[:, :12]) is None


@pytest.mark.parametrize("candidates", [1, 5])
def test_elimination_takes_the_candidate_farthest_from_the_boundary(candidates):
    equations, z = uneven_start("T2", 9, candidates=candidates)
    solves = (corrector.correct(equations, c) for c in predictor.linearized(equations, z))
    rules = [iterates[-1] for iterates in solves if iterates is not None][:5]
    distances = [equations.domain.distance(rule[1:].T).min() for rule in rules]
    assert np.argmax(distances) > 0
    chosen = next(elimination.eliminate(equations, z)).iterates[-1]
    assert np.array_equal(chosen, rules[np.argmax(distances[:candidates])])


def test_elimination_goes_on_down_the_list_until_enough_solves_succeed(monkeypatch):
    equations, z = uneven_start("T2", 9, candidates=2)
    calls = []

    def fail_at_first(equations, z):
        calls.append(z)
        return None if len(calls) <= 3 else corrector.correct(equations, z)

    monkeypatch.setattr(elimination, "correct", fail_at_first)
    removal = next(elimination.eliminate(equations, z))
    assert removal.failures >= 3 and len(calls) == removal.failures + 2


def test_column_norm_drops_the_least_significant_node_first():
    equations, z = start("T2", 5)
    significance = z[0] * np.linalg.norm(equations.system.basis.values(z[1:].T), axis=0)
    first = next(predictor.column_norm(equations, z))
    assert np.array_equal(first, np.delete(z, significance.argmin(), axis=1))


def test_the_method_reaches_radons_rule_and_logs_each_removal():
    rule = nodeelim.build("T2", 5, method="paper")
    assert difference(rule.table(), radon_rule()) < 1e-15
    assert len(rule.provenance["removals"]["iterations"]) == 9 - 7


@pytest.mark.parametrize(
    "options", [{}, {"criterion": "column-norm"}, {"penalty": False}, {"candidates": 1}]
)
def test_each_option_reaches_the_algorithm(options):
    def eliminated(**reading):
        equations, z = start("T2", 9, **reading)
        (*_, last) = islice(elimination.eliminate(equations, z), 3)
        return np.vstack([last.iterates[-1][1:], last.iterates[-1][0]]).T

    rule = nodeelim.build("T2", 9, method="paper", target=22, **options)
    assert difference(rule.table(), eliminated(**options)) < 1e-9
    assert not options or difference(rule.table(), eliminated()) > 1e-4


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


def test_the_log_counts_the_steps_of_the_accepted_solve(monkeypatch):
    equations, z = uneven_start("T2", 7, candidates=1)
    steps, newton_steps = [], corrector.newton_steps
    monkeypatch.setattr(corrector, "newton_steps", lambda *a: steps.append(1) or newton_steps(*a))
    removal = next(elimination.eliminate(equations, z))
    iterations, by_monomials, failures = strategy.record(equations, removal)
    assert (iterations, failures) == (len(steps), 0) and iterations > 1
    errors = [equations.monomial_error(z) for z in removal.iterates]
    assert min(errors[:by_monomials]) > 1e-14 >= errors[by_monomials]


@pytest.mark.parametrize("name", ["T2", "T3"])
def test_the_monomial_error_is_the_largest_over_all_monomials(name):
    equations, z = start(name, 5)
    z = shaken(z, 1e-3)
    worst = worst_error(z[1:].T, z[0], 5, lambda a: monomial(name, a)) * equations.volume
    assert equations.monomial_error(z) == pytest.approx(worst, rel=1e-9)


@pytest.mark.parametrize("whole_norm", [True, False])
@pytest.mark.parametrize(("name", "degree"), [("T2", 13), ("T3", 7)])
def test_forming_predictors_lazily_keeps_their_order(name, degree, whole_norm, monkeypatch):
    equations, z = uneven_start(name, degree, whole_norm=whole_norm)
    orders = []
    for block in (1, z.shape[1]):
        monkeypatch.setattr(Factorization, "batch", block)
        orders.append(list(predictor.linearized(equations, z)))
    assert len(orders[0]) > 10 and np.allclose(*orders, atol=1e-9)


@pytest.mark.parametrize(("name", "gauss"), [("T3", 3), ("T2xT2", None)])
def test_a_build_lifts_rules_of_its_own_method(name, gauss, monkeypatch):
    monkeypatch.setattr(builder, "Strategy", None)  # any build by the method fast now fails
    size = 7 * (gauss or 7)
    own = nodeelim.build(name, 5, method="paper", target=size - 1)
    assert len(own.provenance["removals"]["iterations"]) == size - len(own) == 1


def test_the_equations_and_their_jacobian():
    equations, z = start("T3", 3)
    assert np.linalg.norm(equations.residual(z)) < 1e-14
    doubled = equations.residual(z * [[2], [1], [1], [1]])
    assert doubled == pytest.approx(np.eye(20)[0], abs=1e-14)
    steps = 1e-6 * np.eye(z.size).reshape(-1, *z.shape)
    slopes = [(equations.residual(z + h) - equations.residual(z - h)) / 2e-6 for h in steps]
    assert np.allclose(equations.jacobian(z), np.transpose(slopes), atol=1e-6)


def test_each_predictor_step_drops_its_node_and_keeps_the_moments():
    equations, z = uneven_start("T2", 7)
    jacobian, g = equations.jacobian(z), penalty.penalty_gradient(equations, z)
    steps = predictor.predictor_steps(Factorization(jacobian, Tally()), z, g, np.array([0, 5]))
    for k, (dz_f, dz_g) in zip((0, 5), steps, strict=True):
        matrix, target = np.vstack([jacobian, np.eye(z.size)[k]]), np.zeros(len(jacobian) + 1)
        target[-1], others = -z[0, k], (g * (np.arange(z.shape[1]) != k)).ravel()
        expected = constrained_minimum(matrix, target, 1e-3 * others)
        assert np.allclose((dz_f + 1e-3 * dz_g).ravel(), expected, atol=1e-8)
