"""Which orbits to drop or collapse: the paper's linearized criterion, in the solver's metric."""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.fast import dense
from nodeelim.solver.fast.linearization import Model, factorize, linearize
from nodeelim.solver.fast.problem import problem_of
from nodeelim.solver.fast.tuning import STEPS, TUNING
from nodeelim.solver.fast.work import charge
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem

RIDGE = 1e-5  # keeps the projector's entries above single-precision noise
DROPS = 24  # cheapest orbits that are offered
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


def _tangent_space(system: MomentSystem, orbits: Orbits, columns: Array) -> tuple[Model, Array]:
    """With W (M, columns), such that I - W^T W is their block of the projector onto null(J)."""
    model = linearize(problem_of(system), STEPS, *orbits.arrays, 0.0)
    charge(system, len(orbits), 1, 1, 0)
    system.tally.work += 2 * len(columns) * system.equations**2
    return model, dense.whiten(factorize(model, RIDGE)[0], model.jacobian[:, columns])


def _reluctance(system: MomentSystem, orbits: Orbits, model: Model) -> Array:
    """Raises the cost (n,) of a node in a measure's tail, which is light and yet needed."""
    return np.ones(len(orbits)) if system.domain.levels else (orbits.sizes / model.stakes) ** 2


def _wastefulness(system: MomentSystem, saved: Array, lost: Array) -> Array:
    """A move that spends many unknowns on few nodes leaves less for the later ones. Usually 1."""
    return lost / saved / ((system.dim + 1) / system.group.order)


def choose_batch(system: MomentSystem, orbits: Orbits, count: int) -> list[int]:
    """Greedily pick orbits to drop together, updating the projector as pivoted Cholesky does."""
    model, whitened = _tangent_space(system, orbits, np.arange(len(orbits)))
    projector = np.eye(len(orbits)) - whitened.T @ whitened
    gaps, reluctance = orbits.weights / model.units, _reluctance(system, orbits, model)
    reluctance *= _wastefulness(system, orbits.sizes, orbits.freedoms) ** TUNING.descent_thrift
    diagonal = projector.diagonal().copy()
    rows = np.zeros((count, len(orbits)))
    chosen: list[int] = []
    for j in range(count):
        costs = gaps**2 / np.maximum(diagonal, 1e-9) / orbits.sizes * reluctance
        costs[chosen] = np.inf
        best = int(costs.argmin())
        pivot = np.sqrt(max(diagonal[best], 1e-9))
        rows[j] = (projector[best] - rows[:j, best] @ rows[:j]) / pivot
        gaps -= rows[j] * gaps[best] / pivot
        diagonal -= rows[j] ** 2
        chosen.append(best)
    return chosen


def rank_moves(system: MomentSystem, orbits: Orbits, thrift: float) -> list[Move]:
    """The moves that leave at least as many unknowns as equations, cheapest first."""
    surplus, freedoms = system.surplus(orbits), orbits.freedoms
    droppable = np.flatnonzero(freedoms <= surplus)
    collapses = _nearest_subspaces(system, orbits, freedoms - surplus)
    if not len(droppable) and not collapses:
        return []
    moved = np.array([k for k, _ in collapses], dtype=int)
    coordinates = moved[:, None] + len(orbits) * np.arange(1, system.dim + 1)
    model, whitened = _tangent_space(system, orbits, np.append(droppable, coordinates))

    def per_node(length: Array, saved: Array, lost: Array) -> Array:
        return length / saved * _wastefulness(system, saved, lost) ** thrift

    own, others = np.split(whitened, [len(droppable)], axis=1)
    gaps = (orbits.weights / model.units)[droppable]
    lengths = gaps**2 / np.maximum(1 - np.einsum("mk,mk->k", own, own), 1e-7)
    lengths *= _reluctance(system, orbits, model)[droppable]
    costs = per_node(lengths, orbits.sizes[droppable], freedoms[droppable])
    moves = [Move(costs[k], int(droppable[k])) for k in np.argsort(costs)[:DROPS]]
    if collapses:
        # Rows of `normals` measure how far a step takes each node towards its subspace.
        projectors, sizes = map(
            np.array, zip(*(subspace for _, subspace in collapses), strict=True)
        )
        away = (np.eye(system.dim + 1) - projectors)[:, :-1]
        normals = away[:, :, :-1] @ model.frames[moved]
        gaps = away[:, :, :-1] @ orbits.nodes[moved, :, None] + away[:, :, -1:]
        pulled = normals @ others.T.reshape(len(moved), system.dim, -1)
        blocks = normals @ normals.mT - pulled @ pulled.mT
        blocks += 1e-9 * abs(blocks).max(axis=(1, 2), keepdims=True) * np.eye(system.dim)
        lengths = abs(gaps * np.linalg.solve(blocks, gaps)).sum(axis=(1, 2))
        lost = freedoms[moved] - np.rint(np.trace(projectors, axis1=1, axis2=2))
        costs = per_node(lengths, orbits.sizes[moved] - sizes, lost)
        moves += [Move(cost, *collapse) for cost, collapse in zip(costs, collapses, strict=True)]
    return sorted(moves, key=lambda move: move.cost)


def _nearest_subspaces(
    system: MomentSystem, orbits: Orbits, least_freedoms: Array
) -> list[tuple[int, tuple[Array, int]]]:
    """Orbits that lie near one of their own images, each with the subspace where they meet."""
    group = system.group
    if group.order == 1 or (least_freedoms >= orbits.freedoms).all():
        return []
    offsets = group.images(orbits.nodes) - orbits.nodes
    distances = np.einsum("gnd,gnd->gn", offsets @ group.metric, offsets)
    distances[distances < 1e-20] = np.inf
    nearest = distances.argmin(axis=0)
    closeness = distances.min(axis=0) * orbits.weights
    found, has_centre = [], orbits.freedoms.min() == 1
    for k in np.argsort(closeness)[: 2 * COLLAPSES].tolist():
        if np.isfinite(closeness[k]):
            projector, size = group.narrow(orbits.projectors[k], int(nearest[k]))
            freedom = round(projector.trace())
            taken = freedom == 1 and has_centre  # there is only one
            if freedom >= least_freedoms[k] and size < orbits.sizes[k] and not taken:
                found.append((k, (projector, size)))
        if len(found) == COLLAPSES:
            break
    return found
