"""One row of claims.csv."""

from collections.abc import Mapping
from typing import NamedTuple

HOLDS, DIFFERS = "holds", "differs"
ON_START, ON_READING = "depends on the start", "depends on the reading"


class Claim(NamedTuple):
    id: str
    claim: str
    published: str
    ours: str  # what we measured
    verdict: str
    reason: str  # the test that gave the verdict
    turned_by: str | None = None  # another reasonable test, which has the other outcome
    value: float | None = None  # the figure that was tested
    starts: int | None = None  # perturbed runs of the paper's method
    starts_met: int | None = None  # those that pass the test, each by itself


def verdict(holds: bool, other_start: bool = False, other_reading: bool = False) -> str:
    """A claim differs only if no other start and no other reading bears it out either."""
    return HOLDS if holds else ON_START if other_start else ON_READING if other_reading else DIFFERS


def turning(holds: bool, other_tests: Mapping[str, bool]) -> str | None:
    """The first of the other tests whose outcome is not that of ours."""
    return next((name for name, outcome in other_tests.items() if outcome != holds), None)
