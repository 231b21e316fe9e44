from itertools import product

import numpy as np
import pytest

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.solver.fast.exchange import Exchanges
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.group import Group

TRIANGLE = as_domain("T2")


def in_orbits(rule, degree):
    system = MomentSystem(TRIANGLE, degree, Group(TRIANGLE, TRIANGLE.generators))
    return system, system.gather(rule.nodes, rule.weights / TRIANGLE.volume)


@pytest.mark.parametrize(("built", "degree"), [(5, 5), (10, 10), (20, 20), (20, 19)])
def test_the_mixes_are_those_that_counting_by_hand_gives(built, degree):
    system, orbits = in_orbits(nodeelim.get("T2", built, symmetry="full"), degree)
    invariants = sum(2 * i + 3 * j <= degree for i, j in product(range(degree), repeat=2))
    general, median, centre = (int((orbits.sizes == size).sum()) for size in (6, 3, 1))
    expected = {
        (a - general, b - median, c - centre)
        for a, b, c in product(range(30), range(30), range(2))
        if 3 * a + 2 * b + c >= invariants
        and 6 * a + 3 * b + c < orbits.node_count
        and abs(a - general) + abs(b - median) + abs(c - centre) <= 5
    }
    changes = Exchanges(system, orbits).mix_changes
    assert set(map(tuple, changes.tolist())) == expected
    assert (np.diff(changes @ [6, 3, 1]) <= 0).all()


def test_the_search_gives_up_where_no_smaller_rule_exists():
    # Counting allows 15 nodes at degree 8, but the least fully symmetric rule has 16.
    system, orbits = in_orbits(nodeelim.get("T2", 8, symmetry="full"), 8)
    exchanges = Exchanges(system, orbits)
    assert orbits.node_count == 16 and len(exchanges.mix_changes)
    assert exchanges.with_fewer_nodes(np.random.default_rng(0), 1e9) is None
    assert 1e9 <= system.tally.work < 1.2e9


def test_an_orbit_of_a_kind_that_the_group_does_not_list_can_be_exchanged(monkeypatch):
    system, orbits = in_orbits(nodeelim.get("T2", 8, symmetry="full"), 8)
    general, _, centre = system.group.orbit_kinds
    monkeypatch.setattr(system.group, "orbit_kinds", [general, centre])
    exchanges = Exchanges(system, orbits)
    # The 10 equations allow 15 nodes: five orbits on the medians, and no others.
    assert exchanges.mix_changes.tolist() == [[-1, -1, 2]]
    assert exchanges.with_fewer_nodes(np.random.default_rng(0), 1e8) is None
