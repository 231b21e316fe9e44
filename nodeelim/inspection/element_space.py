"""The moment errors of a rule on the space "element", which `nodeelim.rules.spaces` defines."""

from itertools import chain, islice
from math import comb, prod

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_CHECKED_VALUES
from nodeelim.domains.base import Domain, Level
from nodeelim.domains.product import Product
from nodeelim.domains.pyramid import Pyramid
from nodeelim.exact.classical import values_by_degree


def measure_element_residual(domain: Domain, table: Array, degree: int) -> float:
    """The 2-norm of the errors on an orthonormal basis at unit volume, in double precision.

    The rows (n, d + 1) are in the paper's coordinates, with weights that sum to the volume.
    """
    sizes = domain.factors if isinstance(domain, Product) else (1, 1, 1)
    if len(table) * prod(comb(degree + d, d) for d in sizes) > MAX_CHECKED_VALUES:
        raise InputError(f"degree {degree} in the space element is too large to check")
    nodes = table[:, :-1].astype(float)
    with np.errstate(all="ignore"):
        if isinstance(domain, Product):
            blocks = np.split(nodes, np.cumsum(sizes)[:-1], axis=1)
            bases = [_tabulate(Product(x.shape[1:]).levels, x, degree) for x in blocks]
        else:
            bases = _tabulate_on_pyramid(nodes, degree)
        weighted = table[None, :, -1].astype(float) / domain.volume
        for basis in bases[:-1]:
            weighted = (weighted[:, None] * basis).reshape(-1, len(nodes))
        errors = weighted @ bases[-1].T
        errors[0, 0] -= 1
        return float(np.nan_to_num(np.linalg.norm(errors), nan=np.inf))


def _tabulate(levels: tuple[Level, ...], nodes: Array, degree: int) -> Array:
    rows = islice(values_by_degree(levels, nodes.astype(np.longdouble)), degree + 1)
    return np.array(list(chain.from_iterable(rows)), dtype=float)


def _tabulate_on_pyramid(nodes: Array, degree: int) -> list[Array]:
    """Jacobi polynomials for the weight x_1^2, and Legendre polynomials in x_j / x_1."""
    height = nodes[:, :1]
    interval = Product((1,)).levels
    # The pyramid's own polynomials in x_1 alone are the last of each degree.
    by_degree = islice(values_by_degree(Pyramid().levels, nodes.astype(np.longdouble)), degree + 1)
    axis = np.array([list(rows)[-1] for rows in by_degree], dtype=float)
    return [axis, *(_tabulate(interval, nodes[:, [j]] / height, degree) for j in (1, 2))]
