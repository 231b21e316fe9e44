"""A rule to check: a sheet under one layout, with what it claims."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from functools import cache, cached_property

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains.base import Domain
from nodeelim.exact.numbers import precision, to_decimals
from nodeelim.readers.layout import Layout
from nodeelim.readers.rounding import Rounding
from nodeelim.readers.tokens import Number
from nodeelim.rules.cells import LOSSLESS, reference_cell
from nodeelim.rules.spaces import TOTAL

MOST_PLACES = 12  # that a message lists


@cache
def volume_of(domain: Domain) -> Decimal:
    with precision(LOSSLESS.prec):
        return to_decimals(np.array([domain.exact_volume()]), LOSSLESS.prec)[0]


def usual_sums(layout: Layout) -> dict[str, Decimal]:
    """What the weights of a table may sum to, by description."""
    with localcontext(LOSSLESS):
        volume = volume_of(layout.domain)
        ratio = reference_cell(layout.domain, layout.cell).volume_ratio
        sums = {"the cell's volume": volume * ratio, "1": Decimal(1)}
        if layout.barycentric and layout.cell == "paper":
            sums["the bi-unit cell's volume"] = 2**layout.domain.dim * volume
    return sums


@dataclass(frozen=True)
class Subject:
    """The rule that `verify` or `prove` examines: a file's numbers under one layout, and its
    claims."""

    layout: Layout
    label: int | None = None  # the degree that it claims
    digits: int | None = None  # that it claims
    is_rule_file: bool = False  # ours, so it must be valid and its weights must sum to the volume
    inferred: list[str] = field(default_factory=list)
    may_be_cut: bool = False
    contradiction: str = ""  # where the file gives its numbers twice, and not alike
    #: A rule file's numbers with every printed digit. Its sheet holds the nearest doubles.
    printed: Array | None = None
    space: str = TOTAL  # of the claimed degree
    #: What messages call the input, if its domain was inferred and is yet to be confirmed.
    unconfirmed: str = ""

    @property
    def domain(self) -> Domain:
        return self.layout.domain

    @cached_property
    def rounding(self) -> Rounding:
        sheet = self.layout.sheet
        fractions = np.frompyfunc(lambda number: number.is_fraction, 1, 1)(sheet.numbers)
        found = Rounding.of(sheet.values, self.layout.weight_column, fractions.astype(bool))
        return found.for_nodes(self.layout.owners)

    @cached_property
    def table(self) -> Array:
        """Rows (n, d + 1) in the paper's coordinates, with the weights as they were given."""
        sheet = self.layout.sheet
        return self.layout.table(sheet.values if self.rounding.beyond_double else sheet.floats)

    @cached_property
    def sums(self) -> dict[str, Decimal]:
        if self.is_rule_file:
            return {"the volume": volume_of(self.domain)}
        return usual_sums(self.layout)

    def nearest_sum(self) -> tuple[str, Decimal]:
        """Of the usual sums of weights, the one nearest to the table's, with its description."""
        given = self.table[:, -1].astype(float).sum()
        return min(self.sums.items(), key=lambda item: abs(given / float(item[1]) - 1))

    def scaled(self, total: Decimal) -> Array:
        """The table, with weights that were meant to sum to `total` scaled to the volume."""
        table = self.table.copy()
        with localcontext(LOSSLESS):
            factor = volume_of(self.domain) / total
            table[:, -1] *= factor if table.dtype == object else float(factor)
        return table

    def with_numbers(self, numbers: Array) -> "Subject":
        sheet = replace(self.layout.sheet, numbers=numbers)
        return replace(self, layout=replace(self.layout, sheet=sheet))

    def places(self, rows: Sequence[int], numbers: Sequence[Number] = ()) -> str:
        """Words such as "lines 3, 7" for where some rows of the sheet stand in the file. If
        `numbers` are given, only their lines are named."""
        grid = self.layout.sheet.numbers
        numbers = numbers or [max(grid[row], key=lambda number: number.line > 0) for row in rows]
        lines = sorted({number.line for number in numbers})
        has_lines = lines[0] > 0
        places = lines if has_lines else sorted({row + 1 for row in rows})
        text = "line" if has_lines else "node"
        text += "s " if len(places) > 1 else " "
        text += ", ".join(map(str, places[:MOST_PLACES]))
        if len(places) > MOST_PLACES:
            text += ", ..."
        if len({number.file for number in grid[0] if number.file}) > 1:
            text += f" of {numbers[0].file}"
        return text
