"""Which work to do first: the outlook of a group, from counting alone."""

from math import log

from nodeelim.domains.base import Domain
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.fast.work import descent_work
from nodeelim.symmetry.counting import likely_nodes
from nodeelim.symmetry.group import Group


def score(domain: Domain, degree: int, work: float, nodes: float) -> float:
    """Of spending `work` in the hope of a rule with `nodes`. Less is better."""
    return log(1 + work) + nodes / (1 + TUNING.node_scale * domain.n_opt(degree))


def _nodes_in_general_orbits(domain: Domain, degree: int, group: Group) -> float:
    return float(group.invariant_counts(degree).sum()) * group.order / (domain.dim + 1)


def expected_nodes(domain: Domain, degree: int, group: Group) -> float:
    """About where a search ends."""
    likely = likely_nodes(domain, degree, group)
    saving = max(_nodes_in_general_orbits(domain, degree, group) - likely, 0)
    return likely + TUNING.subspace_doubt * saving + TUNING.rounding_loss * group.order


def ranked(domain: Domain, degree: int, groups: list[Group], target: int = 0) -> list[Group]:
    """The best score first. No credit is given for nodes below the target."""

    def score_of(group: Group, nodes: float) -> float:
        return score(domain, degree, descent_work(group, degree), max(nodes, target))

    def roughly(group: Group) -> float:
        nodes = _nodes_in_general_orbits(domain, degree, group)
        return score_of(group, nodes + TUNING.rounding_loss * group.order)

    if len(groups) == 1:
        return groups
    shortlist = sorted(groups, key=roughly)[: TUNING.shortlist]
    return sorted(shortlist, key=lambda g: score_of(g, expected_nodes(domain, degree, g)))
