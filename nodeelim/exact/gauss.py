"""The Gauss rule of a discrete measure on a line, in high precision.

Between the measure's nodes, its orthonormal polynomials can be so large that even the correctly
rounded Gauss rule does not integrate them to 1e-13 in double precision.
"""

import numpy as np
from flint import arb

from nodeelim.common.arrays import Array, Points
from nodeelim.exact.numbers import precision, to_arb

NEWTON_STEPS = 6  # each doubles the digits
LOST_PER_NODE = 6  # digits, at most, that the recurrence cancels

_midpoints = np.frompyfunc(arb.mid, 1, 1)


def precise_gauss(measure: Points, guess: Array, digits: int) -> Points:
    """Refine the nodes `guess` by Newton's method. Return nodes (n, 1) and weights in Arb."""
    with precision(digits + LOST_PER_NODE * len(guess)):
        centres, norms = _recurrence(to_arb(measure[0][:, 0]), to_arb(measure[1]), len(guess))
        nodes = to_arb(guess[:, 0])
        for _ in range(NEWTON_STEPS):
            values, slope = _monic_values(centres, norms, nodes)
            nodes = _midpoints(nodes - values[-1] / slope)
        values, _ = _monic_values(centres, norms, nodes)
        christoffel = sum(value * value / norm for value, norm in zip(values, norms, strict=False))
        return nodes[:, None], _midpoints(1 / christoffel)


def _recurrence(x: Array, weights: Array, count: int) -> tuple[list[arb], list[arb]]:
    """Stieltjes's procedure: the mean of x under p_k^2, and |p_k|^2, for the monic p_k."""
    centres: list[arb] = []
    norms: list[arb] = []
    before = 0 * x
    last = 0 * x + 1
    for k in range(count):
        squares = weights * last * last
        norms.append(squares.sum().mid())
        centres.append((squares @ x / norms[k]).mid())
        following = (x - centres[k]) * last - before * (norms[k] / norms[k - 1])
        before = last
        last = _midpoints(following)
    return centres, norms


def _monic_values(centres: list[arb], norms: list[arb], x: Array) -> tuple[list[Array], Array]:
    """The values of p_0 to p_n, and the derivative of p_n."""
    values = [0 * x, 0 * x + 1]
    slopes = [0 * x, 0 * x]
    for k, centre in enumerate(centres):
        ratio = norms[k] / norms[k - 1]
        slopes.append(_midpoints(values[-1] + (x - centre) * slopes[-1] - slopes[-2] * ratio))
        values.append(_midpoints((x - centre) * values[-1] - values[-2] * ratio))
    return values[1:], slopes[-1]
