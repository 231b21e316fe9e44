"""Sheets: the arrangements of a file's numbers as a table with one row per node or orbit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from functools import cached_property
from itertools import islice, product
from math import factorial, prod

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DIMENSION, MAX_NODES
from nodeelim.readers.tokens import Block, Number, require_rectangle
from nodeelim.rules.cells import LOSSLESS

MAX_WIDTH = 2 * MAX_DIMENSION + 1
MAX_SHEETS = 32
DEPENDENT = Number(Decimal(0), "")  # a barycentric coordinate that follows from the others
_PARTITIONS = (  # of the triangle and the tetrahedron, by the size of the orbit
    {1: "3", 3: "21", 6: "111"},
    {1: "4", 4: "31", 6: "22", 12: "211", 24: "1111"},
)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A rectangular array (rows, columns) of Numbers, whose meaning a Layout supplies."""

    numbers: Array
    weight_column: int | None = None
    notes: tuple[str, ...] = ()
    sizes: tuple[int, ...] | None = None  # of each row's orbit, where the file gives them
    barycentric: bool | None = None

    @cached_property
    def values(self) -> Array:
        """The numbers as Decimals."""
        return np.frompyfunc(lambda number: number.value, 1, 1)(self.numbers)

    @cached_property
    def floats(self) -> Array:
        return self.fill_dependent(self.values.astype(float))

    @cached_property
    def dependent(self) -> Array:
        return self.numbers == DEPENDENT

    def fill_dependent(self, values: Array) -> Array:
        """Fill in the barycentric coordinates that follow from the others. Weights are last."""
        if not self.dependent.any():
            return values
        with localcontext(LOSSLESS):
            counts = np.maximum(self.dependent.sum(axis=1), 1).astype(values.dtype)
            rest = (1 - np.where(self.dependent, 0, values)[:, :-1].sum(axis=1)) / counts
            return np.where(self.dependent, rest[:, None], values)

    def without(self, columns: Sequence[int], note: str) -> "Sheet":
        weight = self.weight_column
        return replace(
            self,
            numbers=np.delete(self.numbers, list(columns), axis=1),
            weight_column=weight and weight - sum(column < weight for column in columns),
            notes=(*self.notes, note),
        )


def arrange_sheets(blocks: Sequence[Block]) -> list[Sheet]:
    """Every arrangement of a table, or of arrays side by side, with the simplest first."""
    first = blocks[0]
    if first.orbit_names is not None:
        return list(_read_named_orbits(first.rows, first.orbit_names))
    counted = list(_read_counted_orbits(first.rows)) if len(blocks) == 1 else []
    if counted and len(set(map(len, first.rows))) > 1:
        return counted
    for block in blocks:
        require_rectangle(block.rows)
    found = [*islice(_join_blocks(blocks), MAX_SHEETS), *counted]
    variants = [other for sheet in found for other in _list_variants(sheet)]
    fitting = [
        s for s in variants if s.numbers.shape[1] <= MAX_WIDTH and len(s.numbers) <= MAX_NODES
    ]
    if not fitting:
        raise InputError(
            f"{first.name} has {len(first.rows)} rows of {len(first.rows[0])} numbers; "
            f"the limit is {MAX_NODES} nodes in dimension {MAX_DIMENSION}"
        )
    return fitting


def _join_blocks(blocks: Sequence[Block]) -> Iterator[Sheet]:
    """Put the blocks side by side. The nodes may be the rows or the columns of each."""
    grids = [np.array(block.rows, dtype=object) for block in blocks]
    if len(grids) == 1:
        yield Sheet(grids[0], blocks[0].weight_column)
        if blocks[0].weight_column is None and 1 < len(grids[0]) < grids[0].shape[1]:
            yield Sheet(grids[0].T, notes=("each column is a node",))
        return
    count = min(grid.size for grid in grids)
    choices = [[x for x in (grid, grid.T) if len(x) == count] for grid in grids]
    if not all(choices):
        sizes = (f"{b.name} has {len(b.rows)} x {len(b.rows[0])} numbers" for b in blocks[:8])
        raise InputError(f"the arrays differ in their number of nodes: {'; '.join(sizes)}")
    single = [k for k, grid in enumerate(grids) if grid.size == count]
    weights = [k for k in single if blocks[k].weight_column is not None] or single
    for parts in product(*choices):
        column = sum(p.shape[1] for p in parts[: weights[0]]) if len(weights) == 1 else None
        yield Sheet(np.hstack(parts), column)


def _list_variants(sheet: Sheet) -> Iterator[Sheet]:
    """The sheet, and its variants without a column of zeros, row numbers or orbit sizes."""
    yield sheet
    if sheet.sizes is not None:
        return
    others = [k for k in range(sheet.numbers.shape[1]) if k != sheet.weight_column]
    zeros = [k for k in others if not sheet.floats[:, k].any()]
    if zeros and len(sheet.numbers) > 1 and sheet.numbers.shape[1] - len(zeros) > 1:
        yield from _list_variants(sheet.without(zeros, "a column of zeros is padding"))
        return
    for k in others if len(others) > 1 else []:
        column = sheet.floats[:, k]
        if (column % 1).any() or column.min() < 0:
            continue
        if len(set(column)) == len(column) > 2:
            yield from _list_variants(sheet.without([k], f"column {k + 1} numbers the rows"))
        if column.min() >= 1 and 1 < column.max() <= MAX_NODES:
            rest = sheet.without([k], f"column {k + 1} gives the size of each row's orbit")
            yield replace(rest, sizes=tuple(column.astype(int).tolist()))


def _read_counted_orbits(rows: list[list[Number]]) -> Iterator[Sheet]:
    """Read rows that give an orbit's size, followed by its free parameters and weight."""
    for partitions in _PARTITIONS:
        names = [partitions.get(int(row[0].value), "") if row[0].is_whole else "" for row in rows]
        if all(names) and all(
            0 <= len(r) - len(n) - 1 <= 1 for r, n in zip(rows, names, strict=True)
        ):
            yield from _read_named_orbits([row[1:] for row in rows], names)


def _read_named_orbits(rows: list[list[Number]], names: list[str]) -> Iterator[Sheet]:
    """Read named orbits. S211 with parameters a, b has the barycentric point (a, a, b, 1-2a-b)."""
    partitions = [list(map(int, name)) for name in names]
    corners = sum(partitions[0])
    sizes = tuple(factorial(sum(parts)) // prod(map(factorial, parts)) for parts in partitions)
    if all(row[0].is_whole and row[0].value == n for row, n in zip(rows, sizes, strict=True)):
        rows = [row[1:] or row for row in rows]
    for place, weight in (("last", -1), ("first", 0)):
        grid = []
        for row, parts, name in zip(rows, partitions, names, strict=True):
            given = row[1:] if weight == 0 else row[:-1]
            if sum(parts) != corners or len(given) not in (len(parts) - 1, len(parts), corners):
                raise InputError(
                    f"{row[0].file}, line {row[0].line}: {len(row)} numbers do not make the weight "
                    f"and the parameters of an orbit S{name} on a simplex with {corners} corners"
                )
            if len(given) != corners:
                padded = zip([*given, DEPENDENT], parts, strict=False)
                given = [number for number, copies in padded for _ in range(copies)]
            grid.append([*given, row[weight]])
        note = f"each row has an orbit's type and parameters, with the weight {place}"
        yield Sheet(np.array(grid, dtype=object), corners, (note,), sizes, barycentric=True)
