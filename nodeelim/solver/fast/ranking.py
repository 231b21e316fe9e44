"""The ranking of symmetry groups and of tasks, by their estimated work and number of nodes."""

from math import log

from nodeelim.domains.base import Domain
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.fast.work import descent_work
from nodeelim.symmetry.counting import general_nodes, likely_nodes
from nodeelim.symmetry.group import Group


def score(domain: Domain, degree: int, work: float, nodes: float) -> float:
    """The score of a task that takes `work` and may give a rule with `nodes`. Lower is better."""
    return log(1 + work) + nodes / (1 + TUNING.node_scale * domain.n_opt(degree))


def expected_gain(group: Group) -> float:
    """The number of nodes that one successful move under this group is assumed to save."""
    return float(group.order**TUNING.gain_exponent)


def descent_nodes(domain: Domain, degree: int, group: Group) -> float:
    """Estimate the number of nodes at the first dead end of elimination under a group."""
    likely = likely_nodes(domain, degree, group)
    return likely + TUNING.special_discount * (
        general_nodes(degree, group) - likely + group.order / 2
    )


def rank_groups(domain: Domain, degree: int, groups: list[Group], target: int = 0) -> list[Group]:
    """Sort groups by the score of a first descent. Counts below `target` count as `target`."""

    def score_of(group: Group) -> float:
        nodes = max(descent_nodes(domain, degree, group), target)
        return score(domain, degree, descent_work(group, degree), nodes)

    return sorted(groups, key=score_of) if len(groups) > 1 else groups


def rank_large_groups_first(domain: Domain, degree: int, groups: list[Group]) -> list[Group]:
    """Sort groups by their expected count less their order. Large groups end their first descent
    with many nodes, but are cheap to search and may finally give the fewest."""
    return sorted(groups, key=lambda group: likely_nodes(domain, degree, group) - group.order)
