"""How many nodes a rule needs under a group, if it has as many unknowns as equations."""

from collections import Counter
from math import comb

import numpy as np

from nodeelim.domains.base import Domain
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.lower_bounds import lower_bound

LARGEST_COUNTED = 200  # a group of higher order has too many fixed subspaces to list


def general_nodes(degree: int, group: Group) -> float:
    """The nodes that give as many unknowns as equations, if no node lies on a fixed subspace."""
    return float(group.invariant_counts(degree).sum()) * group.order / (group.dim + 1)


def likely_nodes(domain: Domain, degree: int, group: Group) -> float:
    """Estimate the nodes that give as many unknowns as equations, if each fixed subspace of
    dimension k holds n_opt^(k / d) of them.

    The unknowns number the mean over the group of (the nodes that g fixes) times (its trace).
    """
    maps = group.maps[1:]
    dims = domain.dim - np.linalg.matrix_rank(maps - np.eye(domain.dim + 1))
    unknowns = domain.n_opt(degree) ** (dims / domain.dim) @ maps.trace(axis1=1, axis2=2).clip(0)
    likely = general_nodes(degree, group) - float(unknowns) / (domain.dim + 1)
    return max(likely, lower_bound(domain, degree))


def least_nodes(domain: Domain, degree: int, group: Group) -> int:
    """The fewest nodes that give as many unknowns as equations, with as many on each fixed subspace
    as its equations can use. That is a knapsack problem."""
    if group.order > LARGEST_COUNTED:
        return lower_bound(domain, degree)
    if group.order == 1:
        return max(domain.n_opt(degree), lower_bound(domain, degree))
    needed = np.arange(group.invariant_counts(degree).sum() + 1)
    nodes = -(-needed // (group.dim + 1)) * group.order  # the fewest for each number of unknowns
    kinds = Counter((round(projector.trace()), size) for projector, size in group.subspaces[1:])
    for (freedom, size), copies in kinds.items():
        room = comb(degree + freedom - 1, degree) / freedom + 1
        for _ in range(1 if freedom == 1 else int(copies * room / size)):
            nodes = np.minimum(nodes, size + nodes[np.maximum(needed - freedom, 0)])
    return max(int(nodes[-1]), lower_bound(domain, degree))
