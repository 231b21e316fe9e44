"""Which groups to try, and which work to do first."""

from math import log

from nodeelim.domains.base import Domain
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.fast.work import descent_work
from nodeelim.symmetry.counting import general_nodes, likely_nodes
from nodeelim.symmetry.group import Group


def score(domain: Domain, degree: int, work: float, nodes: float) -> float:
    """The score of spending `work` in the hope of a rule with `nodes`. Less is better."""
    return log(1 + work) + nodes / (1 + TUNING.node_scale * domain.n_opt(degree))


def expected_gain(group: Group) -> float:
    """The nodes by which a search may still gain on a count. Large orbits make large leaps."""
    return float(group.order**TUNING.gain_exponent)


def descent_nodes(domain: Domain, degree: int, group: Group) -> float:
    """About the count at which the first descent under a group ends."""
    likely = likely_nodes(domain, degree, group)
    return likely + TUNING.special_discount * (
        general_nodes(degree, group) - likely + group.order / 2
    )


def rank_groups(domain: Domain, degree: int, groups: list[Group], target: int = 0) -> list[Group]:
    """The groups, in the order of the score of a descent. Nodes below the target earn no credit."""

    def score_of(group: Group) -> float:
        nodes = max(descent_nodes(domain, degree, group), target)
        return score(domain, degree, descent_work(group, degree), nodes)

    return sorted(groups, key=score_of) if len(groups) > 1 else groups


def rank_large_groups_first(domain: Domain, degree: int, groups: list[Group]) -> list[Group]:
    """The groups, with the large ones first. Those start badly, but are cheap to search and may end
    lowest."""
    return sorted(groups, key=lambda group: likely_nodes(domain, degree, group) - group.order)
