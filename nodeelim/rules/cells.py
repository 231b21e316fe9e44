"""Reference cells of other codes, as affine images of the paper's coordinates."""

from typing import NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain
from nodeelim.domains.nested import ONE, Nested
from nodeelim.domains.pyramid import Pyramid

CELLS = {
    "paper": "paper",
    "unit": "unit",
    "biunit": "biunit",
    "basix": "unit",
    "scikit-fem": "unit",
    "modepy": "biunit",
    "pyfr": "biunit",
}


class Cell(NamedTuple):
    """y = matrix @ x + offset, with integer entries."""

    matrix: Array
    offset: Array

    @property
    def volume_ratio(self) -> int:
        return round(abs(float(np.linalg.det(self.matrix))))


def cell_kind(name: str) -> str:
    """paper, unit or biunit, for any name of a cell."""
    key = str(name).lower().replace("skfem", "scikit-fem").replace("bi-unit", "biunit")
    if key not in CELLS:
        raise InputError(f"unknown cell {name!r}; use one of {', '.join(CELLS)}")
    return CELLS[key]


def reference_cell(domain: Domain, name: str) -> Cell:
    """The map from `domain` onto the named cell."""
    kind = cell_kind(name)
    matrix, offset = np.eye(domain.dim, dtype=int), np.zeros(domain.dim, dtype=int)
    if kind == "paper":
        return Cell(matrix, offset)
    if not isinstance(domain, Nested):
        raise InputError(f"{name} has no reference cell for the domain {domain.name}")
    if isinstance(domain, Pyramid):  # the apex is at (0, 0, 1) in both
        if name.lower() in ("scikit-fem", "skfem", "modepy"):
            raise InputError(f"{name} has no pyramid; use basix or pyfr")
        unit, biunit = [[0, 1, 0], [0, 0, 1], [-1, 0, 0]], [[-1, 2, 0], [-1, 0, 2], [-2, 0, 0]]
        return Cell(np.array(unit if kind == "unit" else biunit), np.array([0, 0, 1]))
    for j, ceiling in enumerate(domain.ceilings):
        if ceiling != ONE:
            matrix[ceiling, j] = -1
    return Cell(matrix, offset) if kind == "unit" else Cell(2 * matrix, offset - 1)
