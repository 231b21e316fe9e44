"""From any readable file to a rule in the paper's coordinates, with what had to be inferred."""

import io
import zipfile
from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array, finite_array
from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, decode, read_bytes
from nodeelim.common.limits import MAX_DIGITS, MAX_TABLE_BYTES, checked_degree
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.exact.numbers import precision, to_decimals
from nodeelim.inspection.reading.columns import Columns, read_columns
from nodeelim.inspection.reading.layout import Known, Layout, infer_layout
from nodeelim.inspection.reading.rounding import Rounding
from nodeelim.rules.cells import CELLS, cell_kind
from nodeelim.rules.loading import loads
from nodeelim.rules.rule import Rule

CUT_SHORT = "the last number looks cut short"
CELL_NAMES = {"paper": "the paper's cell", "unit": "the unit cell", "biunit": "the bi-unit cell"}


@dataclass
class Source:
    """A rule to check. `table` (n, d + 1) holds coordinates, then weights as they were given."""

    domain: Domain
    table: Array
    rounding: Rounding
    label: int | None  # the degree that it claims
    sums: dict[str, Any]  # what the weights may sum to, by description
    digits: int | None = None  # that it claims
    is_rule_file: bool = False
    lines: list[int] = field(default_factory=list)
    inferred: list[str] = field(default_factory=list)
    may_be_cut: bool = False

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}" if self.lines else f"node {row + 1}"

    def scaled(self, total: Any) -> Array:
        """The table, with weights that were meant to sum to `total` scaled to the volume."""
        if total == self.domain.volume:
            return self.table
        table = self.table.copy()
        if table.dtype != object:
            table[:, -1] *= self.domain.volume / total
            return table

        with precision(2 * MAX_DIGITS), localcontext(prec=2 * MAX_DIGITS):
            volume = to_decimals(np.array([self.domain.exact_volume()]), 2 * MAX_DIGITS)[0]
            ratio = total / self.domain.volume
            table[:, -1] *= 1 / Decimal(round(ratio)) if ratio % 1 == 0 else volume / Decimal(total)
        return table


def from_rule(rule: Rule) -> Source:
    """Our own rules say all about themselves, and their weights must sum to the volume."""
    table, digits = rule.table(), rule.provenance.get("digits")
    if max(abs(rule.nodes).max(), abs(rule.weights).max()) > 1e300:
        raise InputError("the rule has a number beyond the limit of 1e300")
    sums = {"the volume": rule.region.volume}
    claimed = digits if isinstance(digits, int) else None
    return Source(rule.region, table, Rounding.of(table, -1), rule.degree, sums, claimed, True)


def read_source(path: PathLike, known: Known) -> Source:
    """Read our JSON, our npz, CSV or plain columns."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        columns = _npz_columns(data, path)
    elif (text := decode(data, path)).lstrip().startswith("{") or str(path).lower().endswith(
        ".json"
    ):
        return from_rule(loads(text, path))
    else:
        columns = read_columns(text, path)
    try:
        return _from_columns(columns, known)
    except InputError as error:
        if columns.may_be_cut:
            raise InputError(f"{path}, line {columns.lines[-1]}: {CUT_SHORT}") from error
        raise InputError(f"{path}: {error}") from error


def _npz_columns(data: bytes, path: PathLike) -> Columns:
    try:
        if (
            sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > MAX_TABLE_BYTES
        ):
            raise InputError(f"it is larger than the limit of {MAX_TABLE_BYTES >> 20} MiB")
        arrays = np.load(io.BytesIO(data))
        nodes, weights = (
            finite_array("nodes", arrays["nodes"], 2),
            finite_array("weights", arrays["weights"], 1),
        )
        values = arrays["decimals"] if "decimals" in arrays else np.column_stack([nodes, weights])
        facts = {key: str(arrays[key]) for key in ("domain", "degree", "cell") if key in arrays}
        rows = [[Decimal(str(x)) for x in row] for row in values.tolist()]
    except (
        ValueError,
        KeyError,
        OSError,
        ArithmeticError,
        MemoryError,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(
            f"{path} is not an npz file with nodes and weights ({error}); save a spreadsheet as CSV"
        ) from error
    return Columns(rows, weight_column=nodes.shape[1], facts=facts)


def _from_columns(columns: Columns, flags: Known) -> Source:
    exact = np.array(columns.rows)
    rows = exact.astype(float)
    known = Known(
        flags.domain or _named_domain(columns.facts.get("domain")),
        columns.weight_column if flags.weight_column is None else flags.weight_column,
        flags.barycentric,
        flags.cell or (cell_kind(c) if (c := columns.facts.get("cell", "")) in CELLS else None),
    )
    layout = infer_layout(rows, known)
    rounding = Rounding.of(exact, layout.weight_column)
    table = layout.table(exact if rounding.beyond_double else rows)

    sums = {"the cell's volume": layout.cell_volume, "1": 1.0}
    if layout.barycentric and known.cell is None:
        sums["the bi-unit cell's volume"] = 2**layout.domain.dim * layout.domain.volume
    label = columns.facts.get("degree", "")
    return Source(
        layout.domain,
        table,
        rounding,
        checked_degree(int(label[:9])) if label.isdecimal() else None,
        sums,
        lines=columns.lines,
        inferred=[*columns.notes, *_inferences(layout, flags, rows.shape[1])],
        may_be_cut=columns.may_be_cut,
    )


def _named_domain(name: str | None) -> Domain | None:
    """A header's name for the domain, where it is one of ours."""
    if name in ("polytope", "polygon", "measure"):
        raise InputError(f"the table does not carry its {name}; pass --domain with its JSON file")
    try:
        return as_domain(name or "")
    except InputError:
        return None


def _inferences(layout: Layout, flags: Known, width: int) -> list[str]:
    column = layout.weight_column
    place = {0: "first", width - 1: "last"}.get(column, f"in column {column + 1}")
    found: list[tuple[object, str]] = [
        (flags.domain, f"the domain is {layout.domain.name}"),
        (flags.weight_column, f"the weight is {place}"),
        (
            flags.barycentric,
            f"the coordinates are {'barycentric' if layout.barycentric else 'Cartesian'}",
        ),
    ]
    if not layout.barycentric and layout.domain.shape is None:
        found.append((flags.cell, f"the nodes are on {CELL_NAMES[layout.cell]}"))
    return [text for given, text in found if given is None]
