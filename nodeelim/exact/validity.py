"""What makes a rule valid."""

import numpy as np
from scipy.spatial import KDTree

from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.exact.moments import local_nodes, residual
from nodeelim.rules.rule import Rule

MARGIN = 1e-7  # least distance from a node to a face
SEPARATION = 1e-6  # nodes that are nearer to each other count as one, repeated
RESIDUAL = 1e-13  # bound on the 2-norm of the moment errors: orthonormal basis, unit volume


def closest_pair(nodes: Array) -> float:
    """The least distance between two of the nodes (n, d)."""
    return float(KDTree(nodes).query(nodes, [2])[0].min()) if len(nodes) > 1 else np.inf


def is_well_placed(domain: Domain, nodes: Array, safety: float = 1) -> bool:
    """Whether nodes (n, d) in working coordinates are MARGIN inside, and distinct."""
    inside = domain.distance(nodes).min() >= safety * MARGIN
    return bool(inside and closest_pair(nodes) >= safety * SEPARATION * domain.extent)


def meets_standard(domain: Domain, nodes: Array, weights: Array, error: float) -> bool:
    """Positive weights, well placed nodes, and a residual below RESIDUAL."""
    return bool(weights.min() > 0 and error < RESIDUAL and is_well_placed(domain, nodes))


def is_valid(rule: Rule) -> bool:
    """Whether a rule meets the standard at its own degree."""
    nodes = local_nodes(rule.region, rule.table())
    return meets_standard(rule.region, nodes, rule.weights, residual(rule))
