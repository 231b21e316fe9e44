"""How a file differs from what it should hold."""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

import pandas as pd

from nodeelim.common.frames import Schema
from nodeelim.common.records import read_text
from nodeelim.inspection.verification import verify
from nodeelim.replication.schemas import ERRORS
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


def of_frame(schema: Schema, found: pd.DataFrame, expected: pd.DataFrame) -> Iterator[str]:
    """In the columns of `expected`."""
    if len(found) != len(expected):
        yield f"it has {len(found)} rows, and should have {len(expected)}"
        return
    own = schema.only(expected.columns)
    have, want = own.shown(found), own.shown(expected)
    for row, column in zip(*(have != want).to_numpy().nonzero(), strict=True):
        value, right = (frame.iat[row, column] or "nothing" for frame in (have, want))
        yield f"line {row + 2} has {have.columns[column]} = {value}, but should have {right}"


def of_errors(path: Path, expected: pd.DataFrame) -> Iterator[str]:
    found, expected = ERRORS.read(path), expected.reset_index(drop=True)
    if len(found) == len(expected):
        slack = ERROR_TOLERANCE + ROUNDING / expected.relative.clip(lower=1e-300)
        for key in ("absolute", "relative"):
            close = (found[key] - expected[key]).abs() <= slack * expected[key]
            expected[key] = expected[key].mask(close, found[key])
    return of_frame(ERRORS, found, expected)
