"""The account of why two rules differ, against brute force and closed forms."""

from math import factorial

import pytest
from truth import monomial

import nodeelim
from nodeelim.basis.jacobi import JacobiBasis
from nodeelim.domains import as_domain
from nodeelim.replication.analysis import blocks, lengths, orientations
from nodeelim.replication.claims import accuracy
from nodeelim.replication.design import INTEGRANDS
from nodeelim.replication.integrands import Sampling

PAPERS, SUM = INTEGRANDS["exponential"], INTEGRANDS["sum"]


def test_the_series_of_the_errors_gives_the_true_error():
    rule, basis = nodeelim.get("T2xT2", 5), JacobiBasis(as_domain("T2").levels, 16)
    a = PAPERS.parameters(4, 3, 0, 5)
    e = basis.values(rule.nodes[:, :2]) * rule.weights @ basis.values(rule.nodes[:, 2:]).T
    e[0, 0] = 0
    error = PAPERS.values(a, rule.nodes) @ rule.weights - PAPERS.exact(rule.region, a)
    series = blocks.coefficients(PAPERS, a, basis)
    assert (series * e).sum(axis=(1, 2)) == pytest.approx(error, rel=1e-6)


def test_the_length_is_the_residual_of_the_next_degree_and_a_product_errs_in_pure_blocks():
    rule = nodeelim.get("T2xT2", 5)
    found = blocks.pure_blocks(blocks.blocks_of(PAPERS, [rule], Sampling(5, 0, 25))).loc[5]
    residual = nodeelim.verify(nodeelim.Rule("T2xT2", 6, rule.nodes, rule.weights))
    assert found.length["replicated"] == pytest.approx(residual.residual_by_degree[6])
    assert found.error_share["tensor"] == pytest.approx(1) and found.error_share["replicated"] < 0.9
    assert found.integrand_share.max() < 0.3


@pytest.mark.parametrize("name", ["T2", "T3", "T4", "T2xT2"])
def test_the_lengths_are_the_residuals_of_the_next_degree_on_each_domain(name):
    rule = nodeelim.get(name, 5)
    nodes, weights = rule.region.product_rule(5)
    (found,) = lengths.lengths([rule]).itertuples()
    for length, points in (
        (found.replicated, (rule.nodes, rule.weights)),
        (found.tensor, (nodes, weights * rule.region.volume)),
    ):
        report = nodeelim.verify(nodeelim.Rule(name, 6, *points))
        assert length == pytest.approx(report.residual_by_degree[6])


def test_for_a_gentle_integrand_the_first_term_is_the_whole_error():
    found = blocks.blocks_of(PAPERS, [nodeelim.get("T2xT2", 3)], Sampling(5, 0, 0.05))
    assert found.first_term.tolist() == pytest.approx([1] * len(found), abs=0.02)


def test_a_sum_lies_in_the_pure_blocks_and_has_the_right_integral():
    rule, a = nodeelim.get("T2xT2", 3), SUM.parameters(4, 3, 0, 5)
    found = blocks.pure_blocks(blocks.blocks_of(SUM, [rule], Sampling(3, 0, 25)))
    assert found.integrand_share.tolist() == pytest.approx([1, 1])
    nodes, weights = rule.region.product_rule(21)
    assert SUM.exact(rule.region, a) == pytest.approx(SUM.values(a, nodes) @ weights / 4, rel=1e-12)


@pytest.mark.parametrize(("name", "count"), [("T3", factorial(4)), ("T2xT2", 36)])
def test_each_orientation_is_another_exact_rule(name, count):
    domain = as_domain(name)
    nodes, weights = domain.product_rule(3)
    images = list(orientations.images(domain, nodes))
    assert len({image.round(9).tobytes() for image in images}) == count
    assert images[0] == pytest.approx(nodes)
    for image in images:
        assert nodeelim.verify(nodeelim.Rule(name, 3, image, weights * domain.volume)).valid


def test_only_a_rule_that_is_not_symmetric_depends_on_its_orientation():
    rule = nodeelim.get("T2", 9, symmetry="full")
    found = orientations.orientations([rule, nodeelim.get("T2", 7)], Sampling(20, 0, 25)).set_index(
        "rule"
    )
    spread = found.most / found.least
    assert spread["replicated"] == pytest.approx(1) and spread["tensor"] > 1.1
    a = PAPERS.parameters(2, 20, 0, 25)
    errors = PAPERS.values(a, rule.nodes) @ rule.weights / PAPERS.exact(rule.region, a) - 1
    assert found.as_given["replicated"] == pytest.approx(abs(errors).max())


def test_the_one_point_rule_misses_the_one_further_monomial():
    expected = abs(2 / 3 * 1 / 3 / 2 / float(monomial("T2", (1, 1))) - 1)
    assert accuracy.monomial_errors("T2", 1).tolist() == pytest.approx([expected])
    assert accuracy.further_monomials().verdict == "differs"
