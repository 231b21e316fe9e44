"""Rules on physical cells: simplices, boxes and meshes."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from nodeelim.common.arrays import Array, Points, finite_array
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.domains.product import Product

POINTS_PER_CALL = 2**18  # bounds the memory that a large mesh takes


def evaluate(f: Callable[[Array], ArrayLike], points: Array) -> Array:
    """Evaluate f at the points (n, d) and return an array (n, ...). f may return a constant."""
    values = np.asarray(f(points))
    if values.dtype.kind not in "biufc":
        raise InputError(f"the integrand must return numbers, not values of type {values.dtype}")
    if values.ndim == 0:
        return np.full(len(points), values)
    if len(values) != len(points):
        raise InputError(
            f"the integrand got points of shape {points.shape} and must return one row for each, "
            f"but returned shape {values.shape}"
        )
    return values


def onto_simplices(domain: Domain, nodes: Array, weights: Array, corners: Array) -> Points:
    """Map a rule to c simplices (c, d + 1, D). Return nodes (c, n, D) and weights (c, n)."""
    dim = domain.dim
    if not isinstance(domain, Product) or len(domain.factors) > 1:
        advice = "; use on_simplices" if isinstance(domain, Product) else ""
        raise InputError(f"a rule on {domain.name} cannot be mapped to a simplex{advice}")
    if corners.shape[1] != dim + 1 or corners.shape[2] < dim:
        raise InputError(
            f"a rule on {domain.name} needs {dim + 1} vertices of at least {dim} coordinates, "
            f"not {corners.shape[1]} of {corners.shape[2]}"
        )
    edges = np.diff(corners, axis=1)  # the paper's simplex is the path 0, e_1, e_1 + e_2, ...
    square = edges if corners.shape[2] == dim else np.linalg.qr(edges.transpose(0, 2, 1), mode="r")
    return corners[:, :1] + nodes @ edges, np.outer(abs(np.linalg.det(square)), weights)


def onto_product(
    domain: Domain, nodes: Array, weights: Array, vertices: Sequence[ArrayLike]
) -> Points:
    """Map a rule to a product of simplices, given the vertices of each factor."""
    if not isinstance(domain, Product):
        raise InputError(f"a rule on {domain.name} cannot be mapped to simplices")
    if len(vertices) != len(domain.factors):
        raise InputError(
            f"a rule on {domain.name} takes {len(domain.factors)} arrays of vertices, one for each "
            f"factor, not {len(vertices)}"
        )
    parts = []
    for k, block in enumerate(np.split(nodes, np.cumsum(domain.factors)[:-1], axis=1)):
        corners = finite_array(f"the vertices of factor {k + 1}", vertices[k], 2)
        try:
            (part,), (weights,) = onto_simplices(
                Product(block.shape[1:]), block, weights, corners[None]
            )
        except InputError as error:
            raise InputError(f"factor {k + 1} of {domain.name}: {error}") from error
        parts.append(part)
    return np.hstack(parts), weights


def onto_box(
    domain: Domain, nodes: Array, weights: Array, lower: ArrayLike, upper: ArrayLike
) -> Points:
    """Map a rule on a cube to the box with the opposite corners `lower` and `upper`."""
    if not isinstance(domain, Product) or max(domain.factors) > 1:
        raise InputError(f"a rule on {domain.name} cannot be mapped to a box")
    low = finite_array("lower", lower, 1)
    high = finite_array("upper", upper, 1)
    if not len(low) == len(high) == domain.dim or (high < low).any():
        raise InputError(f"a box needs {domain.dim} lower bounds, each at most its upper bound")
    return low + nodes * (high - low), weights * np.prod(high - low)


def cell_integrals(
    domain: Domain,
    nodes: Array,
    weights: Array,
    f: Callable[[Array], ArrayLike],
    points: ArrayLike,
    cells: ArrayLike,
) -> Array:
    """The integrals (c, ...) of f over the simplices points[cells]."""
    points = finite_array("points", points, 2)
    numbers = finite_array("cells", cells, 2)
    if (numbers % 1).any() or numbers.min() < 0 or numbers.max() >= len(points):
        raise InputError(f"cells must hold indices of points, from 0 to {len(points) - 1}")
    parts = []
    batch = max(1, POINTS_PER_CALL // len(weights))
    for start in range(0, len(numbers), batch):
        corners = points[numbers[start : start + batch].astype(int)]
        x, w = onto_simplices(domain, nodes, weights, corners)
        values = evaluate(f, x.reshape(-1, x.shape[2]))
        parts.append(np.einsum("cn,cn...->c...", w, values.reshape(w.shape + values.shape[1:])))
    return np.concatenate(parts)
