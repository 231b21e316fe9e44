"""Compare a file or a data frame with its expected content."""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

import pandas as pd

from nodeelim.common.frames import Schema

ERROR_TOLERANCE = 1e-9  # another BLAS may change a cubature error by this fraction of itself,
ROUNDING = 2e-14  # plus this fraction of the integral


def compare_text(path: Path, expected: str) -> Iterator[str]:
    """Describe the first line in which a file differs from the text `expected`."""
    pairs = zip_longest(path.read_text(encoding="utf-8").splitlines(), expected.splitlines())
    for number, (found, wanted) in enumerate(pairs, start=1):
        if found != wanted:
            correction = "not be there" if wanted is None else f"read: {wanted}"
            yield f"line {number} should {correction}"
            return


def compare_frame(schema: Schema, found: pd.DataFrame, expected: pd.DataFrame) -> Iterator[str]:
    """Describe each cell of `found` that differs from `expected`, in the columns of the latter."""
    if len(found) != len(expected):
        yield f"it has {len(found)} rows, and should have {len(expected)}"
        return
    compared = Schema(**{name: schema.columns[name] for name in expected.columns})
    have = compared.shown(found)
    want = compared.shown(expected)
    rows, columns = (have != want).to_numpy().nonzero()
    for row, column in zip(rows, columns, strict=True):
        value = have.iat[row, column] or "nothing"
        right = want.iat[row, column] or "nothing"
        yield f"line {row + 2} has {have.columns[column]} = {value}, but should have {right}"


def ignore_rounding(found: pd.DataFrame, expected: pd.DataFrame) -> pd.DataFrame:
    """The `expected` errors, but with the `found` ones wherever the two differ only by rounding."""
    if len(found) != len(expected):
        return expected
    slack = ERROR_TOLERANCE + ROUNDING / expected.relative.clip(lower=1e-300)
    adjusted = expected.copy()
    for key in ("absolute", "relative"):
        is_close = (found[key] - expected[key]).abs() <= slack * expected[key]
        adjusted[key] = expected[key].mask(is_close, found[key])
    return adjusted
