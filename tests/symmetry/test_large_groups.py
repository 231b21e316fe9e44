import numpy as np
import pytest

from nodeelim.domains import as_domain
from nodeelim.symmetry.consistency import find_conditions
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.invariants import DOUBLE, InvariantBasis, _values
from nodeelim.symmetry.permutations import read_generators

RNG = np.random.default_rng(0)


def full_basis(name, degree):
    domain = as_domain(name)
    group = Group(domain, domain.generators)
    return domain, group, InvariantBasis(domain, degree, group)


@pytest.mark.parametrize(("name", "degree"), [("T4", 0), ("T4", 3), ("T4", 18), ("T5", 10)])
def test_the_elementary_basis_is_a_well_conditioned_basis_of_the_invariants(name, degree):
    domain, _, basis = full_basis(name, degree)
    points = domain.sample(RNG, 600)
    orthonormal = _values(basis.packed[DOUBLE], points)
    values = basis.values(points)
    change = np.linalg.lstsq(orthonormal.T, values.T)[0]
    assert abs(change.T @ orthonormal - values).max() < 1e-8
    assert np.linalg.cond(change) < 1.5
    nodes, weights = domain.product_rule(degree + 2)
    assert basis.sums(nodes, weights) == pytest.approx(basis.moments, abs=1e-12)


@pytest.mark.parametrize(("dtype", "tolerance"), [("f8", 1e-7), ("f4", 1e-3)])
@pytest.mark.parametrize("count", [5, 21])
def test_its_jacobian_matches_differences(dtype, tolerance, count):
    domain, _, basis = full_basis("T4", 16)
    points = domain.sample(RNG, count)
    scale = RNG.random(count)
    directions = RNG.normal(size=(count, 4, 4))
    columns = [basis.values(points)]
    for step in 1e-6 * directions.transpose(2, 0, 1):
        columns.append((basis.values(points + step) - basis.values(points - step)) / 2e-6)
    expected = np.hstack([scale * column for column in columns])
    jacobian = basis.jacobian(points, scale, directions, dtype)
    assert np.linalg.norm(jacobian - expected) < tolerance * np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("name", "spec", "searched"),
    [("T5", None, 15), ("C4", None, 16), ("T5", "(0 1 2), (1 2 3 4 5)", 360)],
)
def test_the_nearest_image_is_that_of_a_search_through_the_group(name, spec, searched):
    domain = as_domain(name)
    group = Group(domain, read_generators(spec, 6) if spec else domain.generators)
    assert len(group.neighbours) == searched
    projectors = [projector for projector, size in group.orbit_kinds if size > 1]
    nodes = np.array([p[:-1] @ (*domain.sample(RNG, 1)[0], 1) for p in projectors])
    offsets = group.images(nodes) - nodes
    distances = (offsets @ group.metric * offsets).sum(axis=2)
    elements, nearest = group.find_nearest_images(nodes)
    assert nearest == pytest.approx(np.where(distances > 1e-20, distances, np.inf).min(axis=0))
    assert nearest == pytest.approx(distances[elements, np.arange(len(nodes))])


@pytest.mark.parametrize("degree", [6, 11, 17])
def test_the_conditions_on_the_triangle_are_those_of_lyness_and_jespersen(degree):
    def invariants(p):
        return round((p + 3) ** 2 / 12)

    domain, group, basis = full_basis("T2", degree)
    assert [size for _, size in group.orbit_kinds] == [6, 3, 1]
    masks, needed = find_conditions(domain, basis, [[p] for p, _ in group.orbit_kinds])
    assert dict(zip(map(tuple, masks.tolist()), needed.tolist(), strict=True)) == {
        (True, True, True): invariants(degree),
        (True, True, False): invariants(degree) - 1,
        (True, False, False): invariants(degree - 6),
    }
