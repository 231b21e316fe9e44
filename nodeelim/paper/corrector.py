"""Algorithm 2."""

import numpy as np
from scipy.linalg import qr, solve_triangular

from nodeelim.arrays import Array
from nodeelim.paper.penalty import best_step, penalty_gradient, unpack
from nodeelim.system import MomentSystem

TOLERANCE = 1e-14  # the paper's TOL
ROUNDING_LEVEL = 5e-14  # at high degree the residual stops falling before it reaches TOL
MOST_ITERATIONS = 25  # the paper reports 10 at most
MOST_HALVINGS = 8  # a step damped further than this makes no headway


def newton_steps(jacobian: Array, f: Array, g: Array) -> tuple[Array, Array]:
    """dz_f = -Q^T L^-1 f and dz_g = -(I - Q^T Q) g, from the LQ factorization of J."""
    q_transposed, l_transposed = qr(jacobian.T, mode="economic", check_finite=False)
    dz_f = -q_transposed @ solve_triangular(l_transposed, f, trans="T", check_finite=False)
    return dz_f, q_transposed @ (g @ q_transposed) - g


def correct(system: MomentSystem, z: Array, penalty: bool = True) -> tuple[Array | None, int]:
    """Map z onto a nearby solution. Returns it, or None, and the number of iterations."""
    system.tally.solves += 1
    previous = np.inf
    for iteration in range(MOST_ITERATIONS):
        f = system.residual(*unpack(z))
        error = float(np.linalg.norm(f))
        if error < TOLERANCE or previous / 2 < error < ROUNDING_LEVEL:
            return z, iteration
        previous = error

        g = penalty_gradient(system.domain, z) * penalty
        system.tally.factorizations += 1
        try:
            dz_f, dz_g = newton_steps(system.jacobian(*unpack(z)), f, g.ravel())
        except np.linalg.LinAlgError:
            break
        for halvings in range(MOST_HALVINGS):
            damped = dz_f.reshape(z.shape) / 2**halvings
            step, feasible = best_step(system.domain, z, damped, dz_g.reshape(z.shape))
            if feasible:
                break
        if not feasible:
            break
        z = z + step
    system.tally.failed_solves += 1
    return None, iteration + 1
