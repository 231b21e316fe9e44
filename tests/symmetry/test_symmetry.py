from itertools import permutations

import numpy as np
import pytest
from truth import assert_exact, exponents

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.solver.fast.ranking import rank_groups
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.choice import groups_for
from nodeelim.symmetry.group import Group

CASES = [
    ("T2", "c3"), ("T3", "a4"), ("T3", "v4"), ("T4", "c5"), ("T2xT2", "c4"), ("C3", "central"),
    ("C3", "full"), ("T2xC1", "full"), ("pyramid", "c4"), ("B3", "central"), ("B2", "full"),
]  # fmt: skip


def group_of(name, symmetry):
    return groups_for(as_domain(name), 6, symmetry)[0]


@pytest.mark.parametrize(
    ("name", "order"), [("T3", 24), ("C3", 48), ("T2xT2", 72), ("T2xC2", 48), ("pyramid", 8)]
)
def test_the_full_group_has_the_known_order_and_keeps_the_domain(name, order):
    domain = as_domain(name)
    group = Group(domain, domain.generators)
    images = group.images(domain.sample(np.random.default_rng(0), 20))
    assert group.order == order
    assert domain.distance(images.reshape(-1, domain.dim)).min() > 0


@pytest.mark.parametrize(("name", "symmetry"), CASES)
def test_molien_series_matches_the_rank_of_averaged_monomials(name, symmetry):
    domain, group = as_domain(name), group_of(name, symmetry)
    images = group.images(domain.sample(np.random.default_rng(0), 200))
    averaged = [np.prod(images**a, axis=2).mean(axis=0) for a in exponents(domain.dim, 4)]
    assert np.linalg.matrix_rank(averaged, tol=1e-9) == group.invariant_counts(4).sum()


@pytest.mark.parametrize(("name", "symmetry"), CASES)
def test_the_invariant_residual_is_that_of_the_whole_rule(name, symmetry):
    domain, group, rng = as_domain(name), group_of(name, symmetry), np.random.default_rng(1)
    system = MomentSystem(domain, 6, group)
    orbits = Orbits.free(domain.sample(rng, 4), rng.random(4), group.order)
    orbits = orbits.collapsed(0, *group.narrow(orbits.projectors[0], 1))
    nodes, weights = system.expand(orbits)
    whole = np.linalg.norm(MomentSystem(domain, 6).residual(nodes, weights))
    assert np.linalg.norm(system.residual(orbits.nodes, orbits.weights)) == pytest.approx(whole)
    assert len(weights) == orbits.node_count < 4 * group.order
    assert sorted(system.gather(nodes, weights).sizes) == sorted(orbits.sizes)


@pytest.mark.parametrize(("name", "symmetry"), CASES)
def test_built_rules_have_the_symmetry(name, symmetry):
    rule = nodeelim.build(name, 6, symmetry=symmetry, effort=0.05)
    assert_exact(rule)
    group = groups_for(rule.region, 6, rule.provenance["symmetry"]["generators"])[0]
    assert group.order == group_of(name, symmetry).order
    for image in group.images(rule.nodes):
        assert np.abs(image[:, None] - rule.nodes).max(axis=2).min(axis=1).max() < 1e-14


def test_full_symmetry_makes_integrals_independent_of_vertex_order():
    vertices = np.random.default_rng(0).normal(size=(4, 3))

    def spread(rule):
        mapped = [rule.on_simplex(order) for order in permutations(vertices)]
        return np.ptp([weights @ np.cos(4 * nodes[:, 0]) for nodes, weights in mapped])

    assert spread(nodeelim.build("T3", 4, symmetry="full", effort=0.1)) < 1e-15
    assert spread(nodeelim.build("T3", 4, symmetry="none", effort=0.1)) > 1e-7


def test_central_symmetry_goes_below_n_opt_and_auto_finds_that_by_counting():
    assert len(nodeelim.build("C2", 9, symmetry="central")) == 17 < as_domain("C2").n_opt(9)
    best = rank_groups(as_domain("C4"), 11, groups_for(as_domain("C4"), 11, "auto"))[0]
    assert not best.invariant_counts(11)[1::2].any()


def test_release_frees_nodes():
    bound = nodeelim.build("T2", 7, symmetry="full", effort=0.3)
    freed = nodeelim.build("T2", 7, symmetry="full", effort=0.3, release=True)
    assert len(freed) < len(bound) == 15
    assert freed.provenance["symmetry"]["route"] == ["D3", "none"]


@pytest.mark.parametrize(
    ("name", "symmetry", "cause"),
    [
        ("T2", "central", "no central symmetry"),
        ("T2", "C7", "unknown symmetry.*C3"),
        ("T2xC1", "(0 3)", "not symmetries"),
        ("T2", "(0 5)", "at most once"),
        ("T2", "(0 1", "cannot read"),
        ("T9", "full", "more than 50000"),
    ],
)
def test_bad_groups_are_refused(name, symmetry, cause):
    with pytest.raises(nodeelim.InputError, match=cause):
        nodeelim.build(name, 2, symmetry=symmetry)
