"""The study of rounding perturbs only the last bits, and otherwise repeats the replication."""

import numpy as np
import pytest

import nodeelim
from nodeelim.replication.stored import rounding


def test_each_number_moves_by_at_most_one_unit_in_the_last_place():
    rule = nodeelim.get("T3", 9)
    original = rule.nodes, rule.weights
    moved = rounding.perturb_last_bits(original, np.random.default_rng(0))
    for old, new in zip(original, moved, strict=True):
        steps = new.view(np.int64) - old.view(np.int64)
        assert set(steps.ravel()) == {-1, 0, 1}


def test_each_seed_perturbs_differently_and_a_case_starts_from_the_one_before(monkeypatch):
    starts = []
    perturb = rounding.perturb_last_bits

    def spy(rule, rng):
        starts.append(perturb(rule, rng))
        return starts[-1]

    monkeypatch.setattr(rounding, "perturb_last_bits", spy)
    rows = list(rounding.repeat_with_rounding([("T2", 5), ("T3", 5)]))
    assert [row["nodes"] for row in rows[::2]] == [7] * 4  # Radon's rule
    assert [len(weights) for _, weights in starts] == [9, 3 * 7] * 4
    assert len({nodes.tobytes() for nodes, _ in starts[::2]}) == 4
    assert starts[0][0] == pytest.approx(starts[2][0], abs=1e-15)
