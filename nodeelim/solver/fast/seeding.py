"""New orbits: a random start, and the additions with which the search climbs out of a dead end."""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import BuildError
from nodeelim.solver.fast.corrector import correct
from nodeelim.solver.fast.tuning import TUNING
from nodeelim.solver.orbits import Orbits
from nodeelim.solver.system import MomentSystem


def _interior_sample(system: MomentSystem, rng: np.random.Generator, count: int) -> Array:
    """Random points, less those nearer to a face than any good node is."""
    points = system.domain.sample(rng, 4 * count + 8)
    shortfall = (system.degree + system.dim) ** -2.0 - system.domain.faces(points)[0].min(axis=1)
    return points[np.argsort(np.maximum(shortfall, 0), kind="stable")[:count]]


def random_start(system: MomentSystem, rng: np.random.Generator) -> Orbits:
    """Solve the equations from random orbits, taking more of them until that succeeds."""
    count = int(TUNING.start_surplus * system.equations / (system.dim + 1)) + 3
    for _ in range(8):
        nodes = _interior_sample(system, rng, count)
        weights = 1 / (system.basis.values(nodes) ** 2).sum(axis=0)  # the Christoffel function
        orbits = Orbits.free(nodes, weights / weights.sum(), system.group.order)
        solve = correct(system, orbits, TUNING.batch_tolerance, TUNING.iterations)
        if solve.converged:
            return solve.orbits
        count = int(1.4 * count)
    raise BuildError(f"no starting rule found for {system.domain.name}, degree {system.degree}")


def with_new_orbit(system: MomentSystem, orbits: Orbits, rng: np.random.Generator) -> Orbits:
    """Add one orbit: of a few random places, the one where the residual most asks for weight."""
    group = system.group
    projector, size = np.eye(system.dim + 1), group.order
    while size > 1 and rng.random() < TUNING.special_share:
        narrower = group.narrow(projector, int(rng.integers(1, group.order)))
        if round(narrower[0].trace()) > 1 or orbits.freedoms.min() > 1:
            projector, size = narrower
    nodes = _interior_sample(system, rng, TUNING.places)
    nodes = nodes @ projector[:-1, :-1].T + projector[:-1, -1]
    values = system.basis.values(nodes)
    norms = (values**2).sum(axis=0)
    need = -system.residual(orbits.nodes, orbits.weights) @ values / np.sqrt(norms)
    best = int(need.argmax())
    weight = TUNING.new_weight * min(size / orbits.node_count, 2**system.dim / norms[best])
    return orbits.joined(
        Orbits(nodes[[best]], np.array([weight]), projector[None], np.array([size]))
    )
