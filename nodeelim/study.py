"""The paper's error study: the integral of (exp(a . x) - 1) / (a . x)."""

from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from nodeelim.common.arrays import Array, finite_array
from nodeelim.common.errors import InputError
from nodeelim.domains import DomainLike, as_domain
from nodeelim.domains.product import Product

__all__ = ["reference"]

LARGEST_EXPONENT = 600.0  # of a . x, so that exp stays finite
GAUSS_POINTS = 16  # per panel in t
PANEL_EXPONENT = 8.0  # a . x changes by at most this across a panel
TAYLOR_TERMS = 20  # for arguments in [0, 1]


def sample_vectors(dim: int, count: int, seed: int, half_width: float) -> Array:
    """The vectors a (count, d), uniform in [-half_width, half_width]^d / sqrt(d)."""
    return np.random.default_rng(seed).uniform(-half_width, half_width, (count, dim)) / np.sqrt(dim)


def reference(domain: DomainLike, a: ArrayLike) -> Array:
    """Compute the paper's test integral, of (exp(a . x) - 1) / (a . x), over a domain.

    Parameters
    ----------
    domain : str
        A simplex, a cube, or a product of those, in the coordinates that `Rule` describes.
    a : array_like, shape (samples, d)
        The vectors, each with a 1-norm of 600 at most.

    Returns
    -------
    ndarray, shape (samples,)
        The integrals.

    Notes
    -----
    The integrand is the integral of exp(t a . x) over t from 0 to 1. That is integrated exactly
    over the domain, and by the Gauss-Legendre rule in t.

    Examples
    --------
    >>> nodeelim.study.reference("interval", [[0], [1]]).round(6)
    array([1.      , 1.317902])
    """
    region = as_domain(domain)
    vectors = finite_array("a", a, 2)
    if not isinstance(region, Product):
        raise InputError(f"the reference needs a product of simplices, not {region.name}")
    if vectors.shape[1] != region.dim:
        raise InputError(f"a must have the shape (samples, {region.dim}), not {vectors.shape}")
    size = abs(vectors).sum(axis=1).max()
    if size > LARGEST_EXPONENT:
        raise InputError(f"the 1-norm of a is {size:.4g}; the limit is {LARGEST_EXPONENT:.0f}")
    blocks = np.split(vectors, np.cumsum(region.factors)[:-1], axis=1)
    vertex_values = [np.cumsum(np.pad(b, ((0, 0), (1, 0))), axis=1) for b in blocks]

    panels = int(size / PANEL_EXPONENT) + 1
    points, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
    total = np.zeros(len(vectors))
    for panel in range(panels):
        for t, weight in zip((panel + (points + 1) / 2) / panels, weights, strict=True):
            total += weight * np.prod(
                [exp_divided_difference(t * v) for v in vertex_values], axis=0
            )
    return total / (2 * panels)


def exp_divided_difference(values: Array) -> Array:
    """The divided difference exp[v_0, ..., v_d] for each row of `values`.

    It equals the integral of exp(l) over a simplex of volume 1 / d!, where the affine function l
    has these values at the vertices. It is computed as a corner entry of the exponential of a
    bidiagonal matrix (Opitz's formula), which is shifted to be nonnegative to avoid cancellation.
    """
    size = values.shape[1]
    least = values.min(axis=1)
    shifted = values - least[:, None]
    squarings = max(0, int(np.frexp(shifted.max())[1]))
    matrix = (shifted[:, :, None] * np.eye(size) + np.eye(size, k=1)) / 2**squarings
    power = np.zeros_like(matrix)
    for k in reversed(range(TAYLOR_TERMS + size)):
        power = power @ matrix + np.eye(size) / float(factorial(k))
    for _ in range(squarings):
        power = power @ power
    return np.exp(least) * power[:, 0, -1]
