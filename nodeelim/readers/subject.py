"""The input of `verify` and `prove`, once it has been read."""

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

MAX_PLACES = 12  # that a message lists


@cache
def compute_volume(domain: Domain) -> Decimal:
    with precision(LOSSLESS.prec):
        return to_decimals(np.array([domain.exact_volume()]), LOSSLESS.prec)[0]


def usual_sums(layout: Layout) -> dict[str, Decimal]:
    """The conventional values for the sum of the weights, keyed by their description."""
    with localcontext(LOSSLESS):
        volume = compute_volume(layout.domain)
        ratio = reference_cell(layout.domain, layout.cell).volume_ratio
        sums = {"the cell's volume": volume * ratio, "1": Decimal(1)}
        if layout.barycentric and layout.cell == "paper":
            sums["the bi-unit cell's volume"] = 2**layout.domain.dim * volume
    return sums


@dataclass(frozen=True)
class Subject:
    """A rule under examination: its numbers in one layout, and the properties that it claims."""

    layout: Layout
    label: int | None = None  # the degree that it claims
    digits: int | None = None  # that it claims
    is_rule_file: bool = False  # a Rule or nodeelim's JSON: must be valid, at the paper's scale
    inferred: list[str] = field(default_factory=list)
    may_be_truncated: bool = False
    contradiction: str = ""  # a message, if the file gives its numbers twice with different values
    #: A rule file's numbers with every printed digit. Its sheet holds the nearest doubles.
    printed: Array | None = None
    space: str = TOTAL  # of the claimed degree
    #: The input's name if its domain was inferred and the moments must confirm it, else "".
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
            return {"the volume": compute_volume(self.domain)}
        return usual_sums(self.layout)

    def nearest_sum(self) -> tuple[str, Decimal]:
        """The conventional weight sum that is nearest to the table's, with its description."""
        given = self.table[:, -1].astype(float).sum()
        return min(self.sums.items(), key=lambda item: abs(given / float(item[1]) - 1))

    def scaled(self, total: Decimal) -> Array:
        """The table, with its weights multiplied by the domain's volume divided by `total`."""
        table = self.table.copy()
        with localcontext(LOSSLESS):
            factor = compute_volume(self.domain) / total
            table[:, -1] *= factor if table.dtype == object else float(factor)
        return table

    def with_numbers(self, numbers: Array) -> "Subject":
        sheet = replace(self.layout.sheet, numbers=numbers)
        return replace(self, layout=replace(self.layout, sheet=sheet))

    def places(self, rows: Sequence[int], numbers: Sequence[Number] = ()) -> str:
        """Locate rows of the sheet in the file, as in "lines 3, 7", or only the given `numbers`."""
        grid = self.layout.sheet.numbers
        numbers = numbers or [max(grid[row], key=lambda number: number.line > 0) for row in rows]
        lines = sorted({number.line for number in numbers})
        has_lines = lines[0] > 0
        places = lines if has_lines else sorted({row + 1 for row in rows})
        text = "line" if has_lines else "node"
        text += "s " if len(places) > 1 else " "
        text += ", ".join(map(str, places[:MAX_PLACES]))
        if len(places) > MAX_PLACES:
            text += ", ..."
        if len({number.file for number in grid[0] if number.file}) > 1:
            text += f" of {numbers[0].file}"
        return text
