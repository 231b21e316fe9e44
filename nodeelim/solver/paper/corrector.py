"""Algorithm 2, the corrector: Newton's method for the underdetermined moment equations.

Each step adds to the least-norm Newton step a multiple of the penalty's projected gradient.
"""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.factoring import factor_iterate
from nodeelim.solver.paper.linear_algebra import Projections
from nodeelim.solver.paper.penalty import best_step, penalty_gradient, zero_if_negligible

TOLERANCE = 1e-14  # the paper's TOL
ROUNDING_LEVEL = 5e-14  # at high degree the residual stops falling before it reaches TOL
MOST_ITERATIONS = 25  # as in the authors' program; the paper reports 10 at most
DAMPINGS = tuple(0.5**k for k in range(6))  # factors of dz_f, as in the authors' program


def newton_steps(factors: Projections, f: Array, g: Array) -> tuple[Array, Array]:
    """The least-norm Newton step dz_f = -Q^T L^-1 f, and dz_g = -(I - Q^T Q) g, where J = LQ."""
    dz_f, dz_g = factors.nearest(np.array([0 * g.ravel(), -g.ravel()]), np.array([-f, 0 * f]))
    return dz_f.reshape(g.shape), zero_if_negligible(dz_g.reshape(g.shape), g)


def correct(equations: Equations, z: Array) -> list[Array] | None:
    """The iterates from z to a nearby solution, or None if none is reached."""
    tally = equations.system.tally
    tally.solves += 1
    tolerance = equations.reading.tolerance or TOLERANCE
    iterates = [z]
    previous = 0.0
    factors = None
    while True:
        f = equations.residual(z)
        error = float(np.linalg.norm(f))
        if error < tolerance or previous / 2 < error < ROUNDING_LEVEL:
            return iterates
        if len(iterates) > MOST_ITERATIONS:
            break
        try:
            factors = factor_iterate(equations, z, factors, previous)
            dz_f, dz_g = newton_steps(factors, f, penalty_gradient(equations, z))
        except np.linalg.LinAlgError:
            break
        steps = (best_step(equations, z, damping * dz_f, dz_g) for damping in DAMPINGS)
        step = next((step for step in steps if step is not None), None)
        if step is None:
            break
        z = z + step
        iterates.append(z)
        previous = error
    tally.failed_solves += 1
    return None
