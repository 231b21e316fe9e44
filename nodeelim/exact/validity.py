"""What makes a rule valid."""

import numpy as np
from scipy.spatial import KDTree

from nodeelim.common.arrays import Array
from nodeelim.exact.moments import local_nodes, residual
from nodeelim.rules.rule import Rule

MARGIN = 1e-7  # least distance from a node to a face
SEPARATION = 1e-6  # nodes that are nearer to each other count as one, repeated
RESIDUAL = 1e-13  # bound on the 2-norm of the moment errors: orthonormal basis, unit volume


def closest_pair(nodes: Array) -> float:
    """The least distance between two of the nodes (n, d)."""
    return float(KDTree(nodes).query(nodes, [2])[0].min()) if len(nodes) > 1 else np.inf


def meets_standard(least_weight: float, least_distance: float, error: float) -> bool:
    """Positive weights, nodes at least MARGIN inside, and a residual below RESIDUAL."""
    return bool(least_weight > 0 and least_distance >= MARGIN and error < RESIDUAL)


def is_valid(rule: Rule) -> bool:
    """Whether a rule meets the standard at its own degree."""
    distances = rule.region.distance(local_nodes(rule.region, rule.table()))
    return meets_standard(rule.weights.min(), distances.min(), residual(rule))
