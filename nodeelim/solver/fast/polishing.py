"""Polishing: from an approximate solution to one at rounding level, with distinct inner nodes."""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.exact.validity import RESIDUAL, is_well_placed, repeated
from nodeelim.solver.fast import dense
from nodeelim.solver.fast.corrector import correct
from nodeelim.solver.fast.linearization import linearize
from nodeelim.solver.fast.problem import problem_of
from nodeelim.solver.fast.tuning import STEPS, TUNING
from nodeelim.solver.fast.work import charge
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem


def polish(system: MomentSystem, orbits: Orbits) -> Orbits | None:
    """Solve in double precision and merge coincident nodes. None if the result is not valid."""
    orbits, error, _ = correct(system, orbits, TUNING.exact, precise=True)
    nodes, weights = system.expand(orbits)
    rounded = nodes @ np.linalg.cholesky(system.group.metric)  # so that all images merge alike
    close = np.flatnonzero(repeated(rounded, TUNING.merge_radius * system.domain.extent))
    if error < TUNING.close and len(close):
        fewer = _merge_clusters(system, nodes, weights, close)
        if fewer.node_count < len(nodes) and (rule := polish(system, fewer)) is not None:
            return rule
    exact = error < 2 * TUNING.exact
    if not exact and not system.domain.levels:  # a narrow shape amplifies the rounding errors
        exact = error < 10 * system.rounding_level(orbits.nodes, orbits.weights)
    return orbits if exact and is_well_placed(system.domain, nodes, safety=2) else None


def _merge_clusters(system: MomentSystem, nodes: Array, weights: Array, close: Array) -> Orbits:
    """The rule with each cluster among the nodes `close` replaced by its centre of mass."""
    offsets = nodes[close, None] - nodes[close]
    radius = TUNING.merge_radius * system.domain.extent
    near = (offsets @ system.group.metric * offsets).sum(axis=2) < radius**2
    for _ in range(len(close).bit_length()):
        near = near @ near
    owners = np.arange(len(nodes))
    owners[close] = close[near.argmax(axis=1)]
    owners = np.searchsorted(np.unique(owners), owners)
    totals = np.bincount(owners, weights)
    centres = np.column_stack(
        [np.bincount(owners, weights * column) / totals for column in nodes.T]
    )
    return system.gather(centres, totals)


def is_singular(system: MomentSystem, orbits: Orbits) -> bool:
    """Whether J lacks full rank, so that the rule cannot be proved to exist."""
    if not system.domain.levels:
        return False
    gram = linearize(problem_of(system, precise=True), STEPS, *orbits.arrays, 0.0).gram
    charge(system, len(orbits), 1, 1, 0, precise=True)
    gram[np.diag_indices(len(gram))] -= TUNING.singular
    return not dense.cholesky(gram)


def regularize_by_symmetry(system: MomentSystem, orbits: Orbits) -> Orbits | None:
    """Solve a singular rule again under all symmetries that it has, which are often more than were
    imposed. Returns None unless its Jacobian has full rank under that larger group."""
    from nodeelim.symmetry.detection import own_group  # slow to import

    domain = system.domain
    points = system.expand(orbits)
    group = own_group(domain, *points, TUNING.merge_radius / 2)
    if group.order <= system.group.order:
        return None
    wider = MomentSystem(domain, system.degree, group)
    wider.tally = system.tally
    rule = polish(wider, wider.gather(*points))
    return None if rule is None or is_singular(wider, rule) else system.gather(*wider.expand(rule))


def take_final_steps(system: MomentSystem, orbits: Orbits) -> Orbits:
    """Take two more steps in double precision, to minimize the residual of a polished rule."""
    return correct(system, orbits, RESIDUAL / 1000, precise=True, iterations=2).orbits
