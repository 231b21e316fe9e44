"""How few nodes a group allows, from its equations and the unknowns of its orbits."""

from collections import Counter
from collections.abc import Callable
from math import comb

import numpy as np

from nodeelim.domains.base import Domain
from nodeelim.symmetry.group import Group


def least_nodes(domain: Domain, degree: int, group: Group) -> int:
    """The count below which a search is pointless.

    A subspace is given as many nodes as the equations on it can use. No rule at all has fewer
    nodes than there are polynomials of half the degree (Stroud's bound).
    """
    bound = comb(degree // 2 + domain.dim, domain.dim)
    if group.order > 200:
        return bound
    counted = _cheapest(degree, group, lambda dim: comb(degree + dim, dim) / (dim + 1) + 1)
    return max(bound, counted)


def likely_nodes(domain: Domain, degree: int, group: Group) -> int:
    """The count to expect: nodes are no denser on a subspace than in the rest of the domain."""
    along_a_line = domain.n_opt(degree) ** (1 / domain.dim)
    counted = _cheapest(degree, group, lambda dim: along_a_line**dim)
    return max(counted, comb(degree // 2 + domain.dim, domain.dim))


def _cheapest(degree: int, group: Group, room: Callable[[int], float]) -> int:
    """A knapsack: the fewest nodes with enough unknowns, room(k) on each k-dimensional subspace."""
    equations = int(group.invariant_counts(degree).sum())
    needed = np.arange(equations + 1)
    nodes = -(-needed // (group.dim + 1)) * group.order
    kinds = Counter((round(projector.trace()), size) for projector, size in group.subspaces[1:])
    for (freedom, size), copies in kinds.items():
        for _ in range(1 if freedom == 1 else int(copies * room(freedom - 1) / size)):
            nodes = np.minimum(nodes, size + nodes[np.maximum(needed - freedom, 0)])
    return int(nodes[-1])
