"""CSV files with a header."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, decode, read_bytes, write_atomically

Row = dict[str, str]


def yes_or_no(truth: object) -> str:
    return "yes" if truth else "no"


def write_rows(path: PathLike, rows: Iterable[Mapping[str, Any]]) -> None:
    rows = list(rows)
    buffer = io.StringIO()
    if rows:
        writer = csv.DictWriter(buffer, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    write_atomically(path, buffer.getvalue())


def read_rows(path: PathLike) -> list[Row]:
    reader = csv.DictReader(io.StringIO(decode(read_bytes(path), path)))
    rows = []
    try:
        for row in reader:
            if None in row or None in row.values():
                raise csv.Error("the row does not fit the header")
            rows.append(row)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from error
    return rows
