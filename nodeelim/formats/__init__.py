"""Rule files in and out."""

from collections.abc import Callable
from decimal import localcontext
from pathlib import Path

import numpy as np

from nodeelim.cells import cell_kind, reference_cell
from nodeelim.errors import InputError
from nodeelim.files import PathLike, write_atomically
from nodeelim.formats import exports
from nodeelim.formats.rule_file import dumps
from nodeelim.limits import MAX_DIGITS
from nodeelim.rule import Rule

WRITERS: dict[str, Callable[[exports.Export], str | bytes]] = {
    "csv": exports.as_csv,
    "txt": exports.as_txt,
    "npz": exports.as_npz,
    "c": exports.as_c,
    "fortran": exports.as_fortran,
}
FORMATS = ("json", *WRITERS)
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


def render(rule: Rule, format: str, cell: str | None = None) -> str | bytes:
    """The content of a file in `format`, on the given reference cell."""
    if format == "json":
        return dumps(rule)
    target, table = reference_cell(rule.region, cell or "paper"), rule.table()
    with localcontext(prec=2 * MAX_DIGITS):  # the maps are integral, so no digit is lost
        nodes = table[:, :-1] @ target.matrix.T.astype(table.dtype) + target.offset.tolist()
        table = np.column_stack([nodes, table[:, -1] * target.volume_ratio])
    return WRITERS[format](
        exports.Export(rule.domain, rule.degree, cell_kind(cell or "paper"), table)
    )


def save(rule: Rule, path: PathLike, format: str | None = None, cell: str | None = None) -> None:
    """Write a rule atomically."""
    write_atomically(path, render(rule, choose_format(path, format, cell), cell))
