"""Reference cells of other codes, as affine images of the paper's coordinates."""

from decimal import Context, Decimal, localcontext
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DIGITS
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.domains.nested import ONE, Nested
from nodeelim.domains.pyramid import Pyramid

#: So many digits that a change of cell loses none of those that a rule can have.
LOSSLESS = Context(prec=3 * MAX_DIGITS)

#: The kind of cell that each name stands for.
CELLS = {
    "paper": "paper",
    "unit": "unit",
    "biunit": "biunit",
    "basix": "unit",
    "dune": "unit",
    "mfem": "unit",
    "scikit-fem": "unit",
    "modepy": "biunit",
    "pyfr": "biunit",
    "gmsh": "gmsh",
    "libmesh": "gmsh",
    "deal.ii": "dealii",
    "equilateral": "equilateral",
}
KINDS = {
    "paper": "the paper's cell",
    "unit": "the unit cell",
    "biunit": "the bi-unit cell",
    "gmsh": "the cell of Gmsh and libMesh",
    "dealii": "the cell of deal.II",
    "equilateral": "the equilateral triangle",
}
_SPELLINGS = {
    "skfem": "scikit-fem",
    "bi-unit": "biunit",
    "dealii": "deal.ii",
    "deal-ii": "deal.ii",
    "xiao-gimbutas": "equilateral",
}
#: The cells that keep a product's factors in any order. On the others, a prism is T2xC1.
_ANY_ORDER = ("paper", "unit", "biunit", "modepy")
_PYRAMIDS = {  # the apex is at (0, 0, 1) in all
    "unit": [[0, 1, 0], [0, 0, 1], [-1, 0, 0]],
    "biunit": [[-1, 2, 0], [-1, 0, 2], [-2, 0, 0]],
    "gmsh": [[-1, 2, 0], [-1, 0, 2], [-1, 0, 0]],
    "dealii": [[-1, 2, 0], [-1, 0, 2], [-1, 0, 0]],
}


class Cell(NamedTuple):
    """y = matrix @ x + offset. The entries are Decimals; nodes may be those, or floats."""

    matrix: Array
    offset: Array
    inverse: Array
    volume_ratio: Decimal

    def from_paper(self, nodes: Array) -> Array:
        with localcontext(LOSSLESS):
            return nodes @ self.matrix.T.astype(nodes.dtype) + self.offset.astype(nodes.dtype)

    def to_paper(self, nodes: Array) -> Array:
        with localcontext(LOSSLESS):
            return (nodes - self.offset.astype(nodes.dtype)) @ self.inverse.T.astype(nodes.dtype)


def cell_name(name: str) -> str:
    """The key of CELLS for any spelling."""
    key = _SPELLINGS.get(str(name).lower(), str(name).lower())
    if key not in CELLS:
        raise InputError(f"unknown cell {name!r:.40}; use one of {', '.join(CELLS)}")
    return key


def cell_kind(name: str) -> str:
    """The key of KINDS for any name of a cell."""
    return CELLS[cell_name(name)]


def distinct_kinds(domain: Domain) -> list[str]:
    """One kind for each different cell that the domain has."""
    if not isinstance(domain, Nested):
        return ["paper"]
    kinds = [kind for kind in KINDS if kind != "equilateral" or domain.name == "T2"]
    by_map = {tuple(reference_cell(domain, kind).matrix.flat): kind for kind in reversed(kinds)}
    return [kind for kind in kinds if kind in by_map.values()]


def get_support(domain: Domain) -> Domain:
    """The region that a domain covers: for a measure its support, and else the domain itself."""
    return domain.support if isinstance(domain, Measure) else domain


def arrange_factors(domain: Domain, nodes: Array, name: str) -> tuple[Domain, Array]:
    """The domain and its nodes, with the factors in the order of the named cell."""
    if get_support(domain).name == "C1xT2" and cell_name(name) not in _ANY_ORDER:
        return as_domain("T2xC1"), nodes[:, [1, 2, 0]]
    return domain, nodes


def reference_cell(domain: Domain, name: str) -> Cell:
    """The map from `domain` onto the named cell."""
    return _make_cell(get_support(domain), cell_name(name))


@lru_cache(maxsize=64)
def _make_cell(domain: Domain, name: str) -> Cell:
    kind = cell_kind(name)
    if kind == "paper":
        return _integral(
            tuple(map(tuple, np.eye(domain.dim, dtype=int).tolist())), domain.dim * (0,)
        )
    if not isinstance(domain, Nested) or (kind == "equilateral" and domain.name != "T2"):
        raise InputError(f"{name} has no reference cell for the domain {domain.name}")
    if kind == "equilateral":
        return _equilateral()
    if isinstance(domain, Pyramid):
        if name in ("scikit-fem", "modepy"):
            raise InputError(f"{name} has no pyramid; use basix or pyfr")
        return _integral(tuple(map(tuple, _PYRAMIDS[kind])), (0, 0, 1))
    matrix = np.eye(domain.dim, dtype=int)
    for j, ceiling in enumerate(domain.ceilings):
        if ceiling != ONE:
            matrix[ceiling, j] = -1
    intervals = [
        c == ONE and not below for c, below in zip(domain.ceilings, domain.below, strict=True)
    ]
    doubled = np.array([kind == "biunit" or (kind == "gmsh" and alone) for alone in intervals], int)
    matrix *= 1 + doubled[:, None]
    return _integral(tuple(map(tuple, matrix.tolist())), tuple((-doubled).tolist()))


@cache
def _integral(matrix: tuple[tuple[int, ...], ...], offset: tuple[int, ...]) -> Cell:
    decimals: Any = np.frompyfunc(Decimal, 1, 1)
    quarters = np.rint(4 * np.linalg.inv(matrix)).astype(int).tolist()
    ratio = Decimal(round(abs(np.linalg.det(matrix))))
    return Cell(decimals(matrix), decimals(offset), decimals(quarters) / 4, ratio)


@cache
def _equilateral() -> Cell:
    """Xiao and Gimbutas's, with corners (-1, -1/root), (1, -1/root) and (0, 2/root)."""
    with localcontext(LOSSLESS):
        one = Decimal(1)
        root = Decimal(3).sqrt()
        return Cell(
            np.array([[2 * one, -one], [0 * one, root]]),
            np.array([-one, -1 / root]),
            np.array([[one / 2, 1 / (2 * root)], [0 * one, 1 / root]]),
            2 * root,
        )
