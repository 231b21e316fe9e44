"""`verify` and `prove` on arrays, as other packages hand them out."""

from decimal import Decimal
from fractions import Fraction

import basix
import modepy
import numpy as np
import pytest
from skfem import quadrature, refdom

import nodeelim


def of_basix(cell, degree):
    return basix.make_quadrature(basix.CellType[cell], degree)


def of_modepy(degree, dim):
    rule = modepy.XiaoGimbutasSimplexQuadrature(degree, dim)
    return rule.nodes, rule.weights


@pytest.mark.parametrize(
    ("arrays", "domain", "degree"),
    [
        (of_basix("interval", 7), "C1", 7),
        (of_basix("triangle", 6), "T2", 6),
        (of_basix("quadrilateral", 3), "C2", 3),
        (of_basix("tetrahedron", 6), "T3", 6),
        (of_basix("hexahedron", 3), "C3", 3),
        (of_basix("prism", 3), "T2xC1", 3),
        (of_basix("pyramid", 3), "pyramid", 3),
        (of_modepy(10, 2), "T2", 10),
        (of_modepy(4, 3), "T3", 4),
        (quadrature.get_quadrature(refdom.RefTri, 2), "T2", 2),
        (quadrature.get_quadrature(refdom.RefTri, 6), "T2", 6),
        (quadrature.get_quadrature(refdom.RefQuad, 5), "C2", 5),
        (quadrature.get_quadrature(refdom.RefTet, 2), "T3", 2),
    ],
)
def test_rules_of_other_packages_are_verified_and_proved(arrays, domain, degree):
    points, weights = arrays
    report = nodeelim.verify(points, weights=weights)
    assert (report.ok, report.domain, report.degree) == (True, domain, degree)
    proof = nodeelim.prove(points, weights=weights)
    assert (proof.proved, proof.degree, proof.nodes) == (True, degree, len(weights))


def test_one_array_may_hold_the_whole_table():
    table = nodeelim.get("T3", 5).table()
    assert [nodeelim.verify(x).degree for x in (table, table.T, table.tolist())] == [5, 5, 5]


def test_a_rule_of_one_node():
    report = nodeelim.verify([[0.25, 0.25, 0.25]], weights=[1 / 6])
    assert (report.ok, report.domain, report.degree) == (True, "T3", 1)


def test_entries_keep_their_precision():
    root = Decimal(3).sqrt() / 3
    assert nodeelim.verify([-root, root], weights=[Fraction(1), Fraction(1)]).digits > 25
    points, weights = (x.astype("f4") for x in of_basix("triangle", 6))
    report = nodeelim.verify(points, weights=weights)
    assert (report.degree, report.findings[0].kind) == (6, "inaccurate") and report.digits < 9


def test_weights_that_integer_division_made_zero_are_not_proved():
    points, _ = of_basix("triangle", 2)
    assert not nodeelim.prove(points, "T2", 2, weights=[1 // 6] * 3, cell="unit").proved


@pytest.mark.parametrize(
    ("points", "weights", "cause"),
    [
        ([[0.2, 0.2], [0.6]], [0.25, 0.25], "different lengths"),
        ([0.2, 0.8], [0.5, 0.25, 0.25], "differ in their number of nodes"),
        ([0.2, np.nan], [0.5, 0.5], "points: 'nan' is not a finite"),
        ([0.2, 0.8], [0.5, 1j], "weights: .* is not a finite"),
        ([0.2, 0.8], np.eye(2), "one for each node"),
        ([], [], "must be a list"),
        (None, None, "must be a list"),
        (np.zeros(100_001), np.zeros(100_001), "limit"),
    ],
)
def test_bad_arrays_get_a_clear_error(points, weights, cause):
    with pytest.raises(nodeelim.InputError, match=cause):
        nodeelim.verify(points, weights=weights)


def test_weights_in_the_place_of_the_domain():
    with pytest.raises(nodeelim.InputError, match="weights="):
        nodeelim.verify(*of_basix("triangle", 2))
