"""Validity: positive weights, distinct interior nodes, and a residual at rounding level."""

from itertools import count

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains.base import MARGIN, Domain
from nodeelim.domains.measure import Measure
from nodeelim.domains.triangulated import Triangulated
from nodeelim.exact.moments import local_nodes, residual
from nodeelim.exact.shape_residual import residual_bounds
from nodeelim.rules.rule import Rule

SEPARATION = 1e-6  # nodes that are nearer to each other count as one, repeated
RESIDUAL = 1e-13  # bound on the 2-norm of the moment errors: orthonormal basis, unit volume
# In a simplex of a shape that is narrower than NARROW, the margin and the separation shrink in
# proportion to its width. They stop at a hundred times the rounding error of a coordinate.
NARROW = 1e-2
LEAST_SCALE = 1e-7


def repeated(nodes: Array, separation: float = SEPARATION) -> Array:
    """Mask the nodes (n, d) that lie within `separation` of another, by sorting a projection."""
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


def _find_scales(domain: Domain, nodes: Array) -> Array:
    """The factor (n,) by which the margin and the separation shrink at each node."""
    shape = domain.support if isinstance(domain, Measure) else domain
    if not isinstance(shape, Triangulated) or not len(nodes):
        return np.ones(len(nodes))
    widths = shape.find_widths(nodes, LEAST_SCALE * MARGIN)
    return (widths / NARROW).clip(LEAST_SCALE, 1)


def find_interior(domain: Domain, nodes: Array, safety: float = 1) -> Array:
    """A mask of the nodes (n, d), in working coordinates, that keep the margin from every face."""
    distances = domain.distance(nodes)
    margins = np.full(len(nodes), safety * MARGIN)
    near = (distances > 0) & (distances < margins)
    margins[near] *= _find_scales(domain, nodes[near])
    return distances >= margins


def find_repeated(domain: Domain, nodes: Array, safety: float = 1) -> Array:
    """A mask of the nodes (n, d), in working coordinates, that are too near another."""
    separation = safety * SEPARATION * domain.extent
    found = repeated(nodes, separation)
    close = nodes[found]
    scales = _find_scales(domain, close)
    still = np.zeros(len(close), bool)
    for scale in np.unique(scales):
        still |= (scales == scale) & repeated(close, scale * separation)
    found[np.flatnonzero(found)] = still
    return found


def is_well_placed(domain: Domain, nodes: Array, safety: float = 1) -> bool:
    """Whether nodes (n, d) in working coordinates are interior and distinct."""
    inside = find_interior(domain, nodes, safety).all()
    return bool(inside and not find_repeated(domain, nodes, safety).any())


def meets_standard(domain: Domain, nodes: Array, weights: Array, error: float) -> bool:
    """Whether the weights are positive, the nodes interior and distinct, and `error` small."""
    return bool(weights.min() > 0 and error < RESIDUAL and is_well_placed(domain, nodes))


def is_valid(rule: Rule) -> bool:
    """Whether a rule has positive weights, distinct interior nodes and a small enough residual."""
    nodes = local_nodes(rule.region, rule.table())
    if isinstance(rule.region, Triangulated):
        lower, upper = residual_bounds(rule.region, rule.degree, rule.table())
        if not lower < RESIDUAL <= upper:
            return meets_standard(rule.region, nodes, rule.weights, upper)
    return meets_standard(rule.region, nodes, rule.weights, residual(rule))
