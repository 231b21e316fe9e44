"""Starting rules: tensor and Duffy products of rules of lower dimension (the paper's Section 4)."""

from collections.abc import Callable

import numpy as np

from nodeelim.common.arrays import Array, Points
from nodeelim.domains.base import Domain
from nodeelim.solver.system import MomentSystem

CHUNK = 8192  # nodes whose basis values exist at one time
LEAST_WEIGHT = 1e-13  # below this a weight is the least-squares solver's rounding error
INSET = 1e-4  # how far a node on a face is moved in


def starting_rule(system: MomentSystem, rule_on: Callable[[Domain], Points]) -> Points:
    """A positive interior rule; `rule_on` gives the eliminated rule of a lower dimension."""
    domain = system.domain
    parts = {part.name: part for part in domain.parts()}
    rules = {name: rule_on(part) for name, part in parts.items()}
    nodes, weights = domain.starting_rule(system.degree, [rules[p.name] for p in domain.parts()])
    if parts or len(weights) <= domain.n_opt(system.degree):
        return nodes, weights
    nodes, weights = compress(system, nodes, weights)
    return _off_the_faces(domain, nodes), weights


def compress(system: MomentSystem, nodes: Array, weights: Array) -> Points:
    """Select at most M nodes, with new positive weights and the same moments (Caratheodory).

    Each round applies non-negative least squares to 2M groups of nodes and keeps at most M groups,
    so the cost is linear in the number of nodes.
    """
    while len(weights) > system.equations:
        from scipy.optimize import nnls  # slow to import, and named domains never need it

        count = min(len(weights), 2 * system.equations)
        group = np.arange(len(weights)) * count // len(weights)
        sums = np.zeros((count, system.equations))
        for start in range(0, len(weights), CHUNK):
            part = slice(start, start + CHUNK)
            np.add.at(sums, group[part], (system.basis.values(nodes[part]) * weights[part]).T)
        norms = np.linalg.norm(sums, axis=1).clip(1e-150)
        shares = nnls(sums.T / norms, system.basis.moments, maxiter=30 * count)[0]
        weights = weights * (shares * (shares > LEAST_WEIGHT) / norms)[group]
        nodes = nodes[weights > 0]
        weights = weights[weights > 0]
    return nodes, weights


def _off_the_faces(domain: Domain, nodes: Array) -> Array:
    """Move nodes on the boundary, as in a Lobatto rule, inside, where the barrier is finite."""
    rng = np.random.default_rng(0)
    for _ in range(100):
        close = domain.distance(nodes) < INSET**2
        if not close.any():
            break
        moved = nodes + INSET * (domain.sample(rng, len(nodes)) - nodes)
        better = close & (domain.distance(moved) > domain.distance(nodes))
        nodes = np.where(better[:, None], moved, nodes)
    return nodes
