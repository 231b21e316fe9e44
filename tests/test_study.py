import csv
from pathlib import Path

import mpmath
import numpy as np
import pytest

import nodeelim
from nodeelim import study

with open(Path(__file__).parent / "data" / "reference_integrals.csv") as file:
    REFERENCES = list(csv.DictReader(file))


@pytest.mark.parametrize("domain", ["T2", "T3", "T4", "T2xT2"])
def test_reference_matches_the_power_series(domain):
    rows = [row for row in REFERENCES if row["domain"] == domain]
    a = np.array([row["a"].split() for row in rows], dtype=float)
    exact = np.array([row["integral"] for row in rows], dtype=float)
    one_by_one = [study.reference(domain, vector[None])[0] for vector in a]
    assert len(rows) == 10
    assert np.abs(np.array([study.reference(domain, a), one_by_one]) / exact - 1).max() < 1e-13


def test_reference_on_the_interval_matches_mpmath():
    for a in (-300, -25, 0.5, 200):
        exact = mpmath.hyper([1, 1], [2, 2], a)
        assert study.reference("C1", [[a]])[0] == pytest.approx(float(exact), rel=1e-12)


def test_vectors_are_seeded_and_fill_the_box():
    a = study.sample_vectors(4, 1000, 1, 25)
    assert np.array_equal(a, study.sample_vectors(4, 1000, 1, 25))
    assert -12.5 <= a.min() < -12 and 12 < a.max() <= 12.5


@pytest.mark.parametrize(
    ("domain", "a"), [("T2", [[1, 2, 3]]), ("B2", [[1, 2]]), ("T2", [[1e4, 0]])]
)
def test_bad_input(domain, a):
    with pytest.raises(nodeelim.InputError):
        study.reference(domain, a)
