"""Layouts: the interpretations of a table's columns as coordinates on a cell and weights."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import localcontext
from functools import cache, cached_property

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_DIMENSION
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.nested import Nested
from nodeelim.domains.product import Product
from nodeelim.readers.expansion import Expansion, expand
from nodeelim.readers.sheets import Sheet
from nodeelim.rules.cells import LOSSLESS, distinct_kinds, reference_cell

MIXED_PRODUCTS_UP_TO = 6  # dimension; above it only simplices, cubes and balls are tried
SUMS_TO_ONE = 2e-3  # tolerance on the sum of a row's barycentric coordinates


@dataclass(frozen=True)
class Hints:
    """The parts of a layout that the user's options or the file's header have fixed."""

    domain: Domain | None = None
    weight_column: int | None = None
    barycentric: bool | None = None
    cell: str | None = None


@dataclass(frozen=True, eq=False)
class Layout:
    """One interpretation of a sheet: its domain, cell, type of coordinates and weight column."""

    sheet: Sheet
    domain: Domain
    weight_column: int
    barycentric: bool
    cell: str
    #: None if a row is a node. Otherwise it is an orbit, with the weight of a "node" or "orbit".
    weight_of: str | None = None

    @cached_property
    def expansion(self) -> Expansion | None:
        if self.weight_of is None:
            return None
        return expand(self.domain, self._map_rows(self.sheet.floats)[:, :-1])

    @property
    def owners(self) -> Array:
        """The row (n,) of the sheet that each node comes from."""
        rows = np.arange(len(self.sheet.numbers))
        return rows if self.expansion is None else self.expansion.owners

    def table(self, values: Array) -> Array:
        """Rows (n, d + 1) in the paper's coordinates, with the weight last and unscaled.

        `values` are floats or Decimals in the sheet's shape, and the map is affine in them.
        """
        with localcontext(LOSSLESS):
            table = self._map_rows(self.sheet.fill_dependent(values))
            if self.expansion is not None:
                counts = self.expansion.sizes
                shares = (self.sheet.sizes or counts) if self.weight_of == "node" else [1]
                table[:, -1] *= np.array(shares).astype(table.dtype)
                table[:, -1] /= counts.astype(table.dtype)
                table = self.expansion.apply(table)
        return table

    def _map_rows(self, values: Array) -> Array:
        nodes = np.delete(values, self.weight_column, axis=1)
        if self.barycentric and isinstance(self.domain, Product):
            nodes = self.domain.cartesian(nodes)
        elif self.cell != "paper":
            nodes = reference_cell(self.domain, self.cell).to_paper(nodes)
        return np.column_stack([nodes, values[:, self.weight_column]])

    def barycentric_excess(self, values: Array) -> Array:
        """By how much (rows, factors) the barycentric coordinates sum to more than 1."""
        if not self.barycentric or not isinstance(self.domain, Product):
            return np.zeros((len(values), 1))
        nodes = np.delete(self.sheet.fill_dependent(values), self.weight_column, axis=1)
        return np.add.reduceat(nodes, np.cumsum([0, *np.add(self.domain.factors, 1)[:-1]]), 1) - 1

    def choices(self) -> dict[str, str]:
        """The values of the command-line options that select this layout."""
        return {
            "--domain": self.domain.name,
            "--weight": "last" if self.weight_column else "first",
            "--coordinates": "barycentric" if self.barycentric else "cartesian",
            "--cell": self.cell,
        }

    def as_orbits(self) -> Iterator["Layout"]:
        """The variants of this layout in which each row is a distinct orbit: one with the weight of
        a single node, and one with the total weight of the orbit."""
        by_node = replace(self, weight_of="node")
        if by_node.expansion is None or by_node.expansion.sizes.max() == 1:
            return
        declared = self.sheet.sizes or by_node.expansion.sizes
        if (by_node.expansion.sizes == declared).mean() >= 0.5:
            yield from (by_node, replace(self, weight_of="orbit"))


def list_layouts(sheet: Sheet, known: Hints) -> Iterator[Layout]:
    """Every layout that is compatible with the sheet's width and the hints."""
    width = sheet.numbers.shape[1]
    column = sheet.weight_column if known.weight_column is None else known.weight_column
    if sheet.barycentric:
        column = width - 1
    barycentric = sheet.barycentric or known.barycentric
    named = (domain for dim in range(1, width) for domain in _list_domains(dim))
    domains = [known.domain] if known.domain else list(named)
    for weight in (width - 1, 0) if column is None else (column % width,):
        for domain in domains:
            found = []
            if domain.dim == width - 1 and not barycentric:
                cells = [known.cell] if known.cell else distinct_kinds(domain)
                found = [Layout(sheet, domain, weight, False, c) for c in cells if _has(domain, c)]
            elif (
                barycentric is not False
                and isinstance(domain, Product)
                and domain.dim + len(domain.factors) == width - 1
                and _has(domain, known.cell or "paper")
            ):
                layout = Layout(sheet, domain, weight, True, known.cell or "paper")
                excess = abs(layout.barycentric_excess(sheet.floats)).max(axis=1)
                is_midpoint = len(excess) == max(domain.factors) == 1  # of a cube, so Cartesian
                if barycentric or (np.quantile(excess, 0.25) < SUMS_TO_ONE and not is_midpoint):
                    found = [layout]
            for layout in found:
                yield from layout.as_orbits() if sheet.sizes and max(sheet.sizes) > 1 else [layout]


def _has(domain: Domain, cell: str) -> bool:
    if cell == "equilateral":
        return domain.name == "T2"
    return cell == "paper" or isinstance(domain, Nested)


@cache
def _list_domains(dim: int) -> list[Domain]:
    if dim > MAX_DIMENSION:
        return []
    names = [f"T{dim}", f"C{dim}"]
    if dim <= MIXED_PRODUCTS_UP_TO:
        products = [d.name for k in range(1, dim) for d in _list_domains(dim - k)]
        names += [f"T{dim - as_domain(n).dim}x{n}" for n in products if n[0] in "TC"]
    if dim > 1:
        names.append(f"B{dim}")
    if dim == 3:
        names.append("pyramid")
    return list({domain.name: domain for domain in map(as_domain, names)}.values())
