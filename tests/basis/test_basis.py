import modepy
import numpy as np
import pytest
from truth import exponents, monomial, worst_error

from nodeelim.basis.jacobi import JacobiBasis
from nodeelim.domains import as_domain
from nodeelim.domains.gauss import duffy, tensor
from nodeelim.exact.moments import errors_by_degree
from nodeelim.solver.system import MomentSystem

NAMED = ["C1", "T2", "C2", "T3", "T2xC1", "C1xT2", "pyramid", "T2xT2", "B1", "B2", "B3", "B4"]
ELL = {"polygon": [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]}


@pytest.mark.parametrize("name", NAMED)
@pytest.mark.parametrize("degree", [4, 7])
def test_product_rules_match_closed_forms(name, degree):
    domain = as_domain(name)
    nodes, weights = domain.product_rule(degree)
    assert len(weights) == domain.product_size(degree)
    assert domain.distance(nodes).min() > 0
    assert worst_error(nodes, weights * domain.volume, degree, lambda a: monomial(name, a)) < 1e-14


def test_tensor_and_duffy_lift_a_triangle_rule():
    triangle = as_domain("T2").product_rule(5)
    for name, (nodes, weights) in {
        "T3": duffy(triangle, 5),
        "T2xT2": tensor(triangle, triangle),
    }.items():
        scaled = weights * as_domain(name).volume
        assert worst_error(nodes, scaled, 5, lambda a, name=name: monomial(name, a)) < 1e-14


@pytest.mark.parametrize(("name", "degree"), [("T2", 9), ("T3", 7), ("T2xT2", 4)])
def test_n_opt_is_the_fewest_nodes_with_enough_unknowns(name, degree):
    domain = as_domain(name)
    count, unknowns = domain.n_opt(degree), domain.dim + 1
    assert (count - 1) * unknowns < len(exponents(domain.dim, degree)) <= count * unknowns


def test_the_jacobi_basis_is_ordered_by_degree_and_has_the_moments_b():
    domain = as_domain("T3")
    basis, (nodes, weights) = JacobiBasis(domain.levels, 4), domain.product_rule(8)
    values = basis.values(nodes)
    assert values @ weights == pytest.approx(basis.moments, abs=1e-14)
    for a in exponents(3, 4):
        products = values @ (weights * np.prod(nodes**a, axis=1))
        assert basis.degrees[abs(products) > 1e-12].max() == sum(a)


@pytest.mark.parametrize(("spec", "degree"), [*((n, 5) for n in NAMED), ("T2", 30), (ELL, 12)])
def test_basis_is_orthonormal(spec, degree):
    domain = as_domain(spec)
    nodes, weights = domain.product_rule(2 * degree + 2)
    values = MomentSystem(domain, degree).basis.values(nodes)
    assert np.abs(values * weights @ values.T - np.eye(domain.equations(degree))).max() < 1e-12


@pytest.mark.parametrize("spec", ["T3", "T2xC1", "pyramid", "B3", ELL])
def test_jacobian_matches_finite_differences(spec):
    domain, rng = as_domain(spec), np.random.default_rng(1)
    system = MomentSystem(domain, 5)
    z = np.vstack([rng.random(6), domain.sample(rng, 6).T])

    def f(z):
        return system.residual(z[1:].T.copy(), z[0].copy())

    steps = 1e-6 * np.eye(z.size).reshape(-1, *z.shape)
    differences = np.array([(f(z + step) - f(z - step)) / 2e-6 for step in steps]).T
    assert np.allclose(system.jacobian(z[1:].T.copy(), z[0].copy()), differences, atol=1e-5)


def test_kernel_agrees_with_modepy_also_at_the_vertices():
    """The sum of squares does not depend on the choice of orthonormal basis."""
    domain = as_domain("T3")
    nodes = np.vstack([domain.vertices(), domain.sample(np.random.default_rng(0), 5)])
    biunit = 2 * domain.barycentric(nodes)[:, 1:].T - 1
    basis = modepy.orthonormal_basis_for_space(modepy.PN(3, 6), modepy.Simplex(3))
    theirs = sum(function(biunit) ** 2 for function in basis.functions) * 4 / 3
    assert np.allclose((MomentSystem(domain, 6).basis.values(nodes) ** 2).sum(axis=0), theirs)


@pytest.mark.parametrize("spec", [*NAMED, ELL])
def test_checker_and_solver_measure_the_same_residual(spec):
    domain, rng = as_domain(spec), np.random.default_rng(2)
    nodes, weights = domain.sample(rng, 9), rng.random(9)
    world = nodes if domain.frame is None else domain.frame.to_world(nodes).astype(float)
    errors = errors_by_degree(domain, np.column_stack([world, weights * domain.volume]), 6)
    by_solver = np.linalg.norm(MomentSystem(domain, 6).residual(nodes, weights))
    assert np.linalg.norm([found.error for found in errors]) == pytest.approx(by_solver, rel=1e-11)
