import numpy as np
from truth import assert_exact

import nodeelim
from nodeelim.solver.fast.annealing import Annealing
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.group import Group


def test_annealing_leads_from_a_poor_rule_to_a_much_smaller_one():
    poor = nodeelim.get("T4", 9, symmetry="full")
    domain = poor.region
    system = MomentSystem(domain, 7, Group(domain, domain.generators))
    start = system.gather(poor.nodes, poor.weights / domain.volume)
    orbits = Annealing(system, start, np.random.default_rng(0)).find_fewest_nodes(2e10)
    nodes, weights = system.expand(orbits)
    assert len(nodes) < 0.7 * len(poor)
    assert_exact(nodeelim.Rule(domain, 7, nodes, weights * domain.volume))
