"""Which writer a file gets."""

from collections.abc import Callable, Mapping
from decimal import Context, localcontext
from pathlib import Path
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike
from nodeelim.common.limits import MAX_DIGITS
from nodeelim.domains.base import Domain
from nodeelim.rules import exports
from nodeelim.rules.cells import LOSSLESS, cell_kind, cell_name, reference_cell

WRITERS: dict[str, Callable[[exports.Export], str | bytes]] = {
    "json": exports.as_json,
    "csv": exports.as_csv,
    "txt": exports.as_txt,
    "npz": exports.as_npz,
    "c": exports.as_c,
    "fortran": exports.as_fortran,
}
FORMATS = tuple(WRITERS)
EXTENSIONS = {name: name for name in FORMATS} | {"dat": "txt", "h": "c", "f90": "fortran"}


def choose_format(path: PathLike | None, format: str | None, cell: str | None = None) -> str:
    """The format asked for; else the one of the path's extension; else json."""
    if format is None:
        extension = Path(path or "").suffix.lower().lstrip(".") or "json"
        if extension not in EXTENSIONS:
            raise InputError(
                f"no format is known for the extension of {path}; "
                f"pass --format, one of {', '.join(FORMATS)}"
            )
        format = EXTENSIONS[extension]
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}; use one of {', '.join(FORMATS)}")
    if format == "json" and cell_kind(cell or "paper") != "paper":
        raise InputError(
            "a JSON rule file is in the paper's coordinates; for a cell, pass --format"
        )
    return format


def render(
    domain: Domain,
    degree: int,
    table: Array,
    provenance: Mapping[str, Any],
    format: str,
    cell: str | None = None,
) -> str | bytes:
    """The content of a file in `format`, for rows (n, d + 1) that go onto the given cell."""
    if format != "json":
        target = reference_cell(domain, cell or "paper")
        digits = provenance.get("written_digits", MAX_DIGITS)
        with localcontext(LOSSLESS):
            ratio = np.array(target.volume_ratio).astype(table.dtype)
            table = np.column_stack([target.from_paper(table[:, :-1]), table[:, -1] * ratio])
        if table.dtype == object and cell_kind(cell or "paper") == "equilateral":
            table = np.asarray(np.frompyfunc(Context(prec=digits).plus, 1, 1)(table))
    export = exports.Export(
        domain.name, degree, cell_kind(cell or "paper"), table, provenance, domain.shape
    )
    if format == "txt" and cell_name(cell or "paper") == "pyfr":
        return exports.as_bare_txt(export)
    return WRITERS[format](export)
