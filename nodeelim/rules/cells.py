"""Reference cells of other codes, as affine images of the paper's coordinates."""

from decimal import Context, Decimal, localcontext
from functools import lru_cache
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

#: Enough precision to map a rule to another cell without losing any of its digits.
LOSSLESS = Context(prec=3 * MAX_DIGITS)

#: The kind of each named cell. Codes with the same reference cells share a kind.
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
    """The affine map y = matrix @ x + offset, in Decimals. Nodes may be Decimals or floats."""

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
    """Normalize a cell's name to a key of CELLS."""
    key = _SPELLINGS.get(str(name).lower(), str(name).lower())
    if key not in CELLS:
        raise InputError(f"unknown cell {name!r:.40}; use one of {', '.join(CELLS)}")
    return key


def cell_kind(name: str) -> str:
    """The kind of the named cell, as a key of KINDS."""
    return CELLS[cell_name(name)]


def distinct_kinds(domain: Domain) -> list[str]:
    """The kinds of cell that exist for the domain, without those that repeat an earlier map."""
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
        return _make_integer_cell(np.eye(domain.dim, dtype=int), domain.dim * [0])
    if not isinstance(domain, Nested) or (kind == "equilateral" and domain.name != "T2"):
        raise InputError(f"{name} has no reference cell for the domain {domain.name}")
    if kind == "equilateral":
        return _make_equilateral_cell()
    if isinstance(domain, Pyramid):
        if name in ("scikit-fem", "modepy"):
            raise InputError(f"{name} has no pyramid; use basix or pyfr")
        return _make_integer_cell(np.array(_PYRAMIDS[kind]), [0, 0, 1])
    matrix = np.eye(domain.dim, dtype=int)
    for j, ceiling in enumerate(domain.ceilings):
        if ceiling != ONE:
            matrix[ceiling, j] = -1
    intervals = [
        c == ONE and not below for c, below in zip(domain.ceilings, domain.below, strict=True)
    ]
    doubled = np.array([kind == "biunit" or (kind == "gmsh" and alone) for alone in intervals], int)
    matrix *= 1 + doubled[:, None]
    return _make_integer_cell(matrix, (-doubled).tolist())


def _make_integer_cell(matrix: Array, offset: list[int]) -> Cell:
    decimals: Any = np.frompyfunc(Decimal, 1, 1)
    quarters = np.rint(4 * np.linalg.inv(matrix)).astype(int).tolist()
    ratio = Decimal(round(abs(np.linalg.det(matrix))))
    return Cell(decimals(matrix.tolist()), decimals(offset), decimals(quarters) / 4, ratio)


def _make_equilateral_cell() -> Cell:
    """Xiao and Gimbutas's triangle, with the vertices (+-1, -1/sqrt(3)) and (0, 2/sqrt(3))."""
    with localcontext(LOSSLESS):
        one = Decimal(1)
        root = Decimal(3).sqrt()
        return Cell(
            np.array([[2 * one, -one], [0 * one, root]]),
            np.array([-one, -1 / root]),
            np.array([[one / 2, 1 / (2 * root)], [0 * one, 1 / root]]),
            2 * root,
        )
