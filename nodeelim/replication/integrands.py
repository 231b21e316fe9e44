"""Families of integrands for the error study."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nodeelim import study
from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.domains.product import Product

SEPARATION = 2.0  # of the centroids of two triangles with unit edges, which leaves a gap of 0.84


class Sampling(NamedTuple):
    """The settings by which the error study draws its functions."""

    samples: int
    seed: int
    half_width: float  # of the cube from which the paper draws its vectors a


class Integrand(NamedTuple):
    """A family of functions, with one function for each row of parameters."""

    label: str  # plain text
    parameters: Callable[..., Array]  # (dim, samples, seed) -> (samples, ...)
    values: Callable[[Array, Array], Array]  # (parameters, nodes (n, d)) -> (samples, n)
    #: (domain, parameters) -> the integrals (samples,). Where this is or gives None, tensor rules
    #: of rising degree supply them.
    exact: Callable[[Domain, Array], Array | None] | None = None
    domains: tuple[str, ...] | None = None  # None for all
    own: bool = True  # a user's experiment, which sends the run to runs/
    has_half_width: bool = False  # whether `parameters` takes that as a fourth argument

    def draw_parameters(self, dim: int, sampling: Sampling) -> Array:
        if self.has_half_width:
            return self.parameters(dim, *sampling)
        return self.parameters(dim, sampling.samples, sampling.seed)


def exponential(a: Array, nodes: Array) -> Array:
    exponents = a @ nodes.T
    return np.divide(np.expm1(exponents), exponents, np.ones_like(exponents), where=exponents != 0)


def exponential_integrals(domain: Domain, a: Array) -> Array | None:
    return study.reference(domain, a) if isinstance(domain, Product) else None


def sum_of_two(a: Array, nodes: Array) -> Array:
    """g(x) + h(y) on T2xT2. Each term takes its half of the vector a."""
    return exponential(a[:, :2], nodes[:, :2]) + exponential(a[:, 2:], nodes[:, 2:])


def sum_integrals(domain: Domain, a: Array) -> Array:
    return (study.reference("T2", a[:, :2]) + study.reference("T2", a[:, 2:])) / 2


def triangle_pairs(dim: int, samples: int, seed: int) -> Array:
    """Vertices (samples, 2, 3, 3) of two equilateral triangles, each turned at random."""
    first, second = np.random.default_rng(seed).normal(size=(2, samples, 2, 1, 3))
    across = np.cross(first, second)
    u, v = (axis / np.linalg.norm(axis, axis=-1, keepdims=True) for axis in (first, across))
    root = np.sqrt(3)
    vertices = np.array([[2], [-1], [-1]]) / (2 * root) * u + np.array([[0], [1], [-1]]) / 2 * v
    vertices[:, 1, :, 0] += SEPARATION
    return vertices


def inverse_distance(pairs: Array, nodes: Array) -> Array:
    """1 / |x - y| times both Jacobians. On T2, x = v0 + x1 (v1 - v0) + x2 (v2 - v1)."""
    edges = np.diff(pairs, axis=2)
    jacobians = np.linalg.norm(np.cross(edges[:, :, 0], edges[:, :, 1]), axis=2).prod(axis=1)
    slopes = np.concatenate([edges[:, 0], -edges[:, 1]], axis=1)
    squares = np.zeros((len(pairs), len(nodes)))
    for axis, offset in enumerate((pairs[:, 0, 0] - pairs[:, 1, 0]).T):
        squares += (slopes[:, :, axis] @ nodes.T + offset[:, None]) ** 2
    return jacobians[:, None] / np.sqrt(squares)


BUILT_IN = {
    "exponential": Integrand(
        "(exp(a . x) - 1) / (a . x)",
        study.sample_vectors,
        exponential,
        exact=exponential_integrals,
        own=False,
        has_half_width=True,
    ),
    "laplace": Integrand(
        "1 / |x - y| over two triangles",
        triangle_pairs,
        inverse_distance,
        domains=("T2xT2",),
        own=False,
    ),
    "sum": Integrand(
        "the paper's integrand on one triangle, plus the same on the other",
        study.sample_vectors,
        sum_of_two,
        exact=sum_integrals,
        domains=("T2xT2",),
        own=False,
        has_half_width=True,
    ),
}
