"""How a file differs from what it should hold."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

from nodeelim.common.records import Row, as_row, read_rows, read_text
from nodeelim.inspection.verification import verify
from nodeelim.rules.loading import load

ERROR_TOLERANCE = 1e-9  # relative change of an error that another BLAS may cause
ROUNDING = 2e-14  # and its change relative to the integral


def of_rule(path: Path) -> Iterator[str]:
    report = verify(load(path), path.parent.name, int(path.stem))
    return (finding.text for finding in report.findings)


def of_text(path: Path, expected: str) -> Iterator[str]:
    pairs = zip_longest(read_text(path).splitlines(), expected.splitlines())
    for number, (found, wanted) in enumerate(pairs, start=1):
        if found != wanted:
            yield f"line {number} should " + (
                "not be there" if wanted is None else f"read: {wanted}"
            )
            return


def of_row(row: Row, fresh: Mapping[str, Any]) -> Iterator[str]:
    for key, value in as_row(fresh).items():
        if row[key] != value:
            cell = f"{fresh['domain']} degree {fresh['degree']}"
            yield f"{cell} has {key} = {row[key]}, but should have {value}"


def of_rows(path: Path, expected: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    for row, fresh in paired(path, expected):
        yield from of_row(row, fresh)


def of_errors(path: Path, expected: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    for row, fresh in paired(path, expected):
        slack = ERROR_TOLERANCE + ROUNDING / max(fresh["relative"], 1e-300)
        close = [
            k for k in ("absolute", "relative") if abs(float(row[k]) - fresh[k]) <= slack * fresh[k]
        ]
        yield from of_row(row, {key: value for key, value in fresh.items() if key not in close})


def paired(path: Path, expected: Iterable[Any]) -> Iterator[tuple[Row, Any]]:
    rows, wanted = read_rows(path), list(expected)
    if len(rows) != len(wanted):
        raise ValueError(f"it has {len(rows)} rows, and should have {len(wanted)}")
    return zip(rows, wanted, strict=True)
