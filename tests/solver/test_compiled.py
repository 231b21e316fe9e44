"""The compiled helpers of the method fast, against numpy and closed forms."""

import numba
import numpy as np
import pytest

from nodeelim.common import lanes
from nodeelim.domains import as_domain
from nodeelim.solver.fast import dense, geometry
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.choice import groups_for


def least_norm(jacobian, residual):
    factor = dense.gram(jacobian)
    is_definite = dense.cholesky(factor)
    step = dense.times(jacobian, dense.solve(factor, residual), True)
    return is_definite, step, dense.times(jacobian, step, False)


@pytest.mark.parametrize("solve", [least_norm, numba.njit(least_norm)], ids=["scipy", "direct"])
def test_both_ways_to_blas_give_the_shortest_solution(solve):
    rng = np.random.default_rng(0)
    jacobian, residual = rng.normal(size=(7, 19)).astype("f4"), rng.normal(size=7)
    is_definite, step, image = solve(jacobian, residual)
    assert is_definite and np.allclose(image, residual, atol=1e-5)
    assert np.allclose(step, np.linalg.pinv(jacobian) @ residual, atol=1e-5)
    jacobian[3] = 0
    assert not solve(jacobian, residual)[0]


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_lanes_compute_as_arrays_do(dtype):
    @numba.njit
    def compute(rows, out):
        first, second = lanes.load(rows, 0), lanes.load(rows, 1)
        lanes.store(out, 0, first * second - lanes.spread(rows[2, 0]))
        lanes.store_at(out, lanes.WIDTH + 3, first + second)
        return lanes.total(second)

    rows = np.random.default_rng(0).integers(9, size=(3, lanes.WIDTH)).astype(dtype)
    out = np.zeros(2 * lanes.WIDTH + 3, dtype)
    assert compute(rows, out) == rows[1].sum()
    assert out.tolist() == [*(rows[0] * rows[1] - rows[2, 0]), 0, 0, 0, *(rows[0] + rows[1])]


def test_the_barrier_is_the_sum_in_the_manual():
    rng = np.random.default_rng(0)
    slack, weights, sizes = 1e-9 * rng.random((5, 30)), rng.random(5), rng.random(5)
    terms = np.log1p(0.3 / slack).sum(axis=1) + np.log1p(0.2 * sizes / weights)
    assert geometry.barrier(slack, weights, sizes, (0.3, 0.2)) == pytest.approx(sizes @ terms)
    slack[2, 1] = 0
    assert geometry.barrier(slack, weights, sizes, (0.3, 0.2)) == np.inf


def test_a_step_has_the_length_that_the_manual_gives_it():
    rng, mass, floor = np.random.default_rng(0), 2.0, 0.01
    slack, normals, bulk = rng.random((1, 4)), rng.normal(size=(1, 4, 3)), np.eye(3)[None]
    units, (frame,), _, _ = geometry.local_frames(
        slack, normals, np.array([0.5]), np.ones(1), np.eye(4)[None], bulk, 0.0,
        (mass, floor, 1.0, 1.0), 0.0,
    )  # fmt: skip
    metric = mass * (bulk[0] + normals[0].T / (slack + floor) @ normals[0])
    assert np.allclose(frame.T @ metric @ frame, np.eye(3))
    assert units[0] ** 2 / (4 * 0.5) == pytest.approx(1)


@pytest.mark.parametrize("count", [3, 21])  # fewer nodes than lanes, and an overlapping last chunk
@pytest.mark.parametrize(
    ("name", "symmetry"),
    [("T3", "none"), ("T3", "c2"), ("T3", "c4"), ("T3", "full"), ("C3", "full")],
)
def test_a_pruned_basis_has_the_kernel_of_the_averaged_whole_one(name, symmetry, count):
    domain, rng = as_domain(name), np.random.default_rng(0)
    group, nodes = groups_for(domain, 8, symmetry)[0], domain.sample(rng, count)
    system, whole = MomentSystem(domain, 8, group), MomentSystem(domain, 8)
    weights = rng.random(count)
    means = np.mean([whole.basis.values(image) for image in group.images(nodes)], axis=0)
    values = system.basis.values(nodes)
    assert np.allclose(values.T @ values, means.T @ means, atol=1e-6)
    assert np.allclose(system.basis.sums(nodes, weights), values @ weights, atol=1e-6)
    move = 1e-6 * rng.normal(size=nodes.shape)
    change = system.residual(nodes + move, weights) - system.residual(nodes - move, weights)
    slopes = system.jacobian(nodes, weights)[:, count:]
    assert np.allclose(change / 2, slopes @ move.T.ravel(), atol=1e-11)
