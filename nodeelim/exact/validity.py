"""What makes a rule valid."""

from itertools import count

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains.base import MARGIN, Domain
from nodeelim.domains.triangulated import Triangulated
from nodeelim.exact.moments import local_nodes, residual
from nodeelim.exact.shape_residual import residual_bounds
from nodeelim.rules.rule import Rule

SEPARATION = 1e-6  # nodes that are nearer to each other count as one, repeated
RESIDUAL = 1e-13  # bound on the 2-norm of the moment errors: orthonormal basis, unit volume


def repeated(nodes: Array, separation: float = SEPARATION) -> Array:
    """A mask of the nodes (n, d) that have another so near. Only neighbours along a line can."""
    direction = np.cos(np.arange(1, nodes.shape[1] + 1) ** 2)
    heights = nodes @ direction / np.linalg.norm(direction)
    order = np.argsort(heights, kind="stable")
    found = np.zeros(len(nodes), bool)
    lower = np.arange(len(nodes))
    for offset in count(1):
        lower = lower[lower + offset < len(nodes)]
        lower = lower[heights[order[lower + offset]] - heights[order[lower]] < separation]
        pairs = order[[lower, lower + offset]]
        distances = np.linalg.norm(nodes[pairs[0]] - nodes[pairs[1]], axis=1)
        found[pairs[:, distances < separation]] = True
        if not len(lower) or (offset > 100 and found[pairs].all()):
            break
    return found


def is_well_placed(domain: Domain, nodes: Array, safety: float = 1) -> bool:
    """Whether nodes (n, d) in working coordinates are MARGIN inside, and distinct."""
    inside = domain.distance(nodes).min() >= safety * MARGIN
    return bool(inside and not repeated(nodes, safety * SEPARATION * domain.extent).any())


def meets_standard(domain: Domain, nodes: Array, weights: Array, error: float) -> bool:
    """Positive weights, well placed nodes, and a residual below RESIDUAL."""
    return bool(weights.min() > 0 and error < RESIDUAL and is_well_placed(domain, nodes))


def is_valid(rule: Rule) -> bool:
    """Whether a rule meets the standard at its own degree."""
    nodes = local_nodes(rule.region, rule.table())
    if isinstance(rule.region, Triangulated):
        lower, upper = residual_bounds(rule.region, rule.degree, rule.table())
        if not lower < RESIDUAL <= upper:
            return meets_standard(rule.region, nodes, rule.weights, upper)
    return meets_standard(rule.region, nodes, rule.weights, residual(rule))
