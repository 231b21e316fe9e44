"""The choice of a file's format, and of the function that writes it."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike
from nodeelim.rules import exports, source_code
from nodeelim.rules.cells import cell_kind, cell_name
from nodeelim.rules.exports import Export

WRITERS: dict[str, Callable[[Export], str | bytes]] = {
    "json": exports.as_json,
    "csv": exports.as_csv,
    "txt": exports.as_txt,
    "npz": exports.as_npz,
    "c": source_code.as_c,
    "fortran": source_code.as_fortran,
    "python": source_code.as_python,
}
FAMILY_WRITERS: dict[str, Callable[[Sequence[Export]], str]] = {
    "c": source_code.as_c_family,
    "fortran": source_code.as_fortran_family,
    "python": source_code.as_python_family,
}
FORMATS = tuple(WRITERS)
EXTENSIONS = {name: name for name in FORMATS} | {
    "dat": "txt",
    "h": "c",
    "hpp": "c",
    "cpp": "c",
    "f90": "fortran",
    "py": "python",
}


def choose_format(path: PathLike | None, format: str | None, cell: str | None = None) -> str:
    """The requested format, or else that of the path's extension. The default is json in the
    paper's coordinates, and txt on any other cell."""
    is_mapped = cell_kind(cell or "paper") != "paper"
    if format is None:
        extension = Path(path or "").suffix.lower().lstrip(".") or ("txt" if is_mapped else "json")
        if extension not in EXTENSIONS:
            raise InputError(
                f"no format is known for the extension of {path}; "
                f"pass --format, one of {', '.join(FORMATS)}"
            )
        format = EXTENSIONS[extension]
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}; use one of {', '.join(FORMATS)}")
    if format == "json" and is_mapped:
        raise InputError(
            "a JSON rule file is in the paper's coordinates; for a cell, choose another format"
        )
    return format


def choose_writer(format: str, cell: str | None) -> Callable[[Export], str | bytes]:
    """The function that writes one rule in this format."""
    if format == "txt" and cell_name(cell or "paper") == "pyfr":
        return exports.as_bare_txt
    return WRITERS[format]


def check_name(name: str | None, format: str) -> None:
    """Raise InputError unless `name` is a valid identifier in both C and Fortran."""
    if name is None:
        return
    if format not in ("c", "fortran"):
        raise InputError(f"a name applies only to the formats c and fortran, not {format}")
    if not re.fullmatch(rf"[A-Za-z]\w{{0,{exports.MAX_NAME_LENGTH - 1}}}", str(name), re.ASCII):
        raise InputError(
            f"invalid name {name!r:.60}: a name begins with a letter and has at most "
            f"{exports.MAX_NAME_LENGTH} letters, digits and underscores"
        )
