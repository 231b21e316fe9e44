"""Which orbits to drop or collapse: the paper's linearized criterion, in the solver's metric."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.fast import dense
from nodeelim.solver.fast.linearization import Model, factorize, linearize
from nodeelim.solver.fast.problem import problem_of
from nodeelim.solver.fast.tuning import STEPS, TUNING
from nodeelim.solver.fast.work import charge, charge_images
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem


class Move(NamedTuple):
    """Drop an orbit or, if `subspace` is given, collapse it onto that fixed subspace."""

    cost: float  # squared length of the predictor per node saved
    orbit: int
    subspace: tuple[Array, int] | None = None

    def apply(self, orbits: Orbits) -> Orbits:
        if self.subspace is None:
            return orbits.without(self.orbit)
        return orbits.collapsed(self.orbit, *self.subspace)


def _tangent_space(system: MomentSystem, orbits: Orbits, columns: Array) -> tuple[Model, Array]:
    """The linearization, and a matrix W (M, columns) such that I - W^T W is the block of those
    columns in the projector onto null(J)."""
    problem = problem_of(system)
    model = linearize(problem, STEPS, *orbits.arrays, 0.0)
    charge(system, len(orbits), 1, 1, 0)
    system.tally.work += 2 * len(columns) * system.equations**2
    return model, dense.whiten(
        factorize(model, problem.least_damping)[0], model.jacobian[:, columns]
    )


def attainable_count(system: MomentSystem, nodes: Any, surplus: Any) -> Any:
    """The number of nodes left if the surplus of unknowns is used to drop general orbits."""
    return nodes - system.group.order * (surplus // (system.dim + 1))


def choose_batch(system: MomentSystem, orbits: Orbits, count: int) -> list[int]:
    """Greedily pick orbits to drop together, updating the projector as pivoted Cholesky does."""
    model, whitened = _tangent_space(system, orbits, np.arange(len(orbits)))
    projector = np.eye(len(orbits)) - whitened.T @ whitened
    gaps = orbits.weights / model.units
    # Orbits on a mirror or an axis have more unknowns for each node, and so should go last.
    preference = (orbits.freedoms / orbits.sizes) ** TUNING.special_exponent
    diagonal = projector.diagonal().copy()
    rows = np.zeros((count, len(orbits)))
    chosen: list[int] = []
    for j in range(count):
        costs = gaps**2 / np.maximum(diagonal, 1e-9) / orbits.sizes * preference
        costs[chosen] = np.inf
        best = int(costs.argmin())
        chosen.append(best)
        if diagonal[best] > 1e-9:  # the update would amplify the noise in a smaller pivot
            pivot = np.sqrt(diagonal[best])
            rows[j] = (projector[best] - rows[:j, best] @ rows[:j]) / pivot
            gaps -= rows[j] * gaps[best] / pivot
            diagonal -= rows[j] ** 2
    return chosen


def _dropping_lengths(gaps: Array, whitened: Array) -> Array:
    return gaps**2 / np.maximum(1 - np.einsum("mk,mk->k", whitened, whitened), 1e-7)


def dropping_costs(system: MomentSystem, orbits: Orbits, indices: Array) -> Array:
    """The squared length of the predictor that takes each of these orbits' weights to zero."""
    model, whitened = _tangent_space(system, orbits, indices)
    return _dropping_lengths((orbits.weights / model.units)[indices], whitened)


def cheapest_moves(system: MomentSystem, orbits: Orbits, count: int, to_beat: float) -> list[Move]:
    """The `count` cheapest moves that leave at least as many unknowns as equations, and whose
    `attainable_count` is below `to_beat`."""
    surplus = system.surplus(orbits)
    freedoms = orbits.freedoms

    def is_allowed(saved: Any, lost: Any) -> Any:
        left = surplus - lost
        return (left >= 0) & (attainable_count(system, orbits.node_count - saved, left) < to_beat)

    if count < 1 or surplus < 1:
        return []
    droppable = np.flatnonzero(is_allowed(orbits.sizes, freedoms))
    collapses = _nearest_subspaces(system, orbits, is_allowed)
    if not len(droppable) and not collapses:
        return []
    moved = np.array([k for k, _ in collapses], dtype=int)
    coordinates = moved[:, None] + len(orbits) * np.arange(1, system.dim + 1)
    model, whitened = _tangent_space(system, orbits, np.append(droppable, coordinates))

    weight_columns, others = np.split(whitened, [len(droppable)], axis=1)
    lengths = _dropping_lengths((orbits.weights / model.units)[droppable], weight_columns)
    costs = lengths / orbits.sizes[droppable]
    moves = [Move(costs[k], int(droppable[k])) for k in np.argsort(costs, kind="stable")[:count]]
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
        costs = lengths / (orbits.sizes[moved] - sizes)
        moves += [Move(cost, *collapse) for cost, collapse in zip(costs, collapses, strict=True)]
    return sorted(moves, key=lambda move: move.cost)[:count]


def _nearest_subspaces(
    system: MomentSystem, orbits: Orbits, is_allowed: Callable[[int, int], bool]
) -> list[tuple[int, tuple[Array, int]]]:
    """Orbits that lie near one of their own images, each with the subspace where they meet."""
    group = system.group
    if len(group.orbit_kinds) == 1:
        return []
    charge_images(system, len(orbits))
    nearest, distances = group.find_nearest_images(orbits.nodes)
    closeness = distances * orbits.weights
    found = []
    has_centre = orbits.freedoms.min() == 1
    for k in np.argsort(closeness, kind="stable")[: TUNING.collapses].tolist():
        if np.isfinite(closeness[k]):
            projector, size = group.narrow(orbits.projectors[k], int(nearest[k]))
            freedom = round(projector.trace())
            taken = freedom == 1 and has_centre  # a rule has at most one central node
            saved = orbits.sizes[k] - size
            if saved and is_allowed(saved, orbits.freedoms[k] - freedom) and not taken:
                found.append((k, (projector, size)))
    return found
