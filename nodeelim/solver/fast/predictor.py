"""Which orbits to drop or collapse: the paper's linearized criterion, in the solver's metric."""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.fast.linearization import Linearization
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

RIDGE = 1e-5  # keeps the projector's entries above single-precision noise
COLLAPSES = 8  # nearest fixed subspaces that get the full criterion


class Move(NamedTuple):
    """Drop an orbit or, given a subspace, collapse it there."""

    cost: float  # squared length of the predictor per node saved
    orbit: int
    subspace: tuple[Array, int] | None = None

    def apply(self, orbits: Orbits) -> Orbits:
        if self.subspace is None:
            return orbits.without(self.orbit)
        return orbits.collapsed(self.orbit, *self.subspace)


def _tangent_space(system: MomentSystem, orbits: Orbits) -> Linearization:
    model = Linearization(system, orbits, 0.0, np.float32)
    model.factor(RIDGE)
    return model


def choose_batch(system: MomentSystem, orbits: Orbits, count: int) -> list[int]:
    """Greedily pick orbits to drop together, updating the projector as pivoted Cholesky does."""
    model = _tangent_space(system, orbits)
    projector = model.null_projector(np.arange(len(orbits)))
    gaps = orbits.weights / model.units
    diagonal = projector.diagonal().copy()
    rows = np.zeros((count, len(orbits)))
    chosen: list[int] = []
    for j in range(count):
        costs = gaps**2 / np.maximum(diagonal, 1e-9) / orbits.sizes
        costs[chosen] = np.inf
        best = int(costs.argmin())
        pivot = np.sqrt(max(diagonal[best], 1e-9))
        rows[j] = (projector[best] - rows[:j, best] @ rows[:j]) / pivot
        gaps -= rows[j] * gaps[best] / pivot
        diagonal -= rows[j] ** 2
        chosen.append(best)
    return chosen


def rank_moves(system: MomentSystem, orbits: Orbits) -> list[Move]:
    """The moves that leave at least as many unknowns as equations, cheapest first."""
    surplus, freedoms = system.surplus(orbits), orbits.freedoms
    droppable = np.flatnonzero(freedoms <= surplus)
    collapses = _nearest_subspaces(system, orbits, freedoms - surplus)
    if not len(droppable) and not collapses:
        return []
    model = _tangent_space(system, orbits)
    usual_loss = (system.dim + 1) / system.group.order

    def per_node(length: float, saved: int, lost: int) -> float:
        # A move that spends many unknowns on few nodes leaves less for the later ones.
        return float(length / saved * (lost / saved / usual_loss) ** 2)

    moves = []
    if len(droppable):
        gaps = (orbits.weights / model.units)[droppable]
        lengths = gaps**2 / np.maximum(model.null_projector(droppable).diagonal(), 1e-7)
        for k, length in zip(droppable.tolist(), lengths, strict=True):
            moves.append(Move(per_node(length, orbits.sizes[k], freedoms[k]), k))
    for k, (projector, size) in collapses:
        # Rows of `normal` measure how far a step takes the node towards the subspace.
        away = np.eye(system.dim + 1) - projector
        normal, gap = away[:-1, :-1] @ model.frames[k], away[:-1] @ np.append(orbits.nodes[k], 1)
        block = model.null_projector(k + len(orbits) * np.arange(1, system.dim + 1))
        length = abs(gap @ np.linalg.lstsq(normal @ block @ normal.T, gap, rcond=1e-9)[0])
        lost = freedoms[k] - round(projector.trace())
        moves.append(Move(per_node(length, orbits.sizes[k] - size, lost), k, (projector, size)))
    return sorted(moves, key=lambda move: move.cost)


def _nearest_subspaces(
    system: MomentSystem, orbits: Orbits, least_freedoms: Array
) -> list[tuple[int, tuple[Array, int]]]:
    """Orbits that lie near one of their own images, each with the subspace where they meet."""
    group = system.group
    if group.order == 1 or (least_freedoms >= orbits.freedoms).all():
        return []
    offsets = group.images(orbits.nodes) - orbits.nodes
    distances = (offsets @ group.metric * offsets).sum(axis=2)
    distances[distances < 1e-20] = np.inf
    nearest = distances.argmin(axis=0)
    closeness = distances.min(axis=0) * orbits.weights
    found = []
    for k in np.argsort(closeness)[: 2 * COLLAPSES].tolist():
        if np.isfinite(closeness[k]):
            projector, size = group.narrow(orbits.projectors[k], int(nearest[k]))
            freedom = round(projector.trace())
            taken = freedom == 1 and (orbits.freedoms == 1).any()  # there is only one centre
            if freedom >= least_freedoms[k] and size < orbits.sizes[k] and not taken:
                found.append((k, (projector, size)))
    return found[:COLLAPSES]
