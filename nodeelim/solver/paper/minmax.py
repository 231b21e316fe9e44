"""Algorithm 1: the penalty parameter t that keeps a step farthest from the constraints."""

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.jit import vectorized_kernel


@vectorized_kernel
def min_max(beta: Array, alpha: Array, gamma: Array, bound: float) -> float:
    """The t >= 0 that minimizes max_k (beta_k + alpha_k t + gamma_k t^2), or else the first
    breakpoint past `bound`.

    It follows the highest curve down until another overtakes it. gamma is 0 on a polytope,
    which gives the paper's lines, and positive on the ball, which gives its parabolas.
    """
    t = 0.0
    k = int(np.argmax(beta))
    for _ in range(2 * len(beta) + 1):  # an upper envelope of parabolas has no more pieces
        slope = alpha[k] + 2 * gamma[k] * t
        if slope >= 0 or t >= bound:
            break
        advance = np.inf if gamma[k] == 0 else -slope / (2 * gamma[k])
        successor = k
        for j in range(len(beta)):
            bend = gamma[j] - gamma[k]
            tilt = alpha[j] - alpha[k]
            gap = min(beta[j] - beta[k] + t * (tilt + t * bend), 0.0)
            crossing = _first_crossing(gap, tilt + 2 * bend * t, bend)
            if crossing < advance:
                advance = crossing
                successor = j
        if advance == np.inf:  # every line decreases without bound
            return bound
        t += advance
        if successor == k:
            break
        k = successor
    return t


@vectorized_kernel
def _first_crossing(gap: float, slope: float, bend: float) -> float:
    """The least s >= 0 at which gap + slope s + bend s^2 turns positive, for gap <= 0."""
    discriminant = slope * slope - 4 * bend * gap
    if slope > 0 and discriminant > 0:
        return float(-2 * gap / (slope + np.sqrt(discriminant)))
    if bend > 0:
        return float((np.sqrt(discriminant) - slope) / (2 * bend))
    return np.inf
