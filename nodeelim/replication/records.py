"""CSV files of results."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from nodeelim.common.files import PathLike, decode, read_bytes, write_atomically

Row = dict[str, str]


def csv_text(rows: Iterable[Mapping[str, Any]]) -> str:
    rows = list(rows)
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return buffer.getvalue()


def write_rows(path: PathLike, rows: Iterable[Mapping[str, Any]]) -> None:
    write_atomically(path, csv_text(rows))


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path), path)


def read_rows(path: PathLike) -> list[Row]:
    return list(csv.DictReader(io.StringIO(read_text(path))))


def printed_tables() -> list[Row]:
    """n_tp, n_opt and i_opt as Tables 1-4 of the paper print them."""
    return read_rows(Path(__file__).parent / "printed_tables.csv")
