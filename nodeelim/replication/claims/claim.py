"""One row of claims.csv."""

from collections.abc import Mapping
from typing import NamedTuple

HOLDS = "holds"
DIFFERS = "differs"
ON_START = "depends on the start"
ON_READING = "depends on the reading"

# The subjects of a claim.
ALGORITHM = "algorithm"  # it is judged on runs of the paper's method
TEXT = "published text"  # it is checked by arithmetic, or against other people's counts


class Claim(NamedTuple):
    """A statement of the paper, with what we measured and our verdict."""

    id: str
    claim: str
    published: str
    ours: str  # what we measured
    verdict: str
    reason: str  # the test that gave the verdict
    sensitive_to: str | None = None  # another reasonable test, which has the other outcome
    value: float | None = None  # the figure that was tested
    starts: int | None = None  # perturbed runs of the paper's method
    starts_met: int | None = None  # those that pass the test, each by itself
    subject: str = ALGORITHM


def verdict(holds: bool, other_start: bool = False, other_reading: bool = False) -> str:
    """The verdict, from whether the claim holds in our run, from another start, or under another
    reading."""
    if holds:
        return HOLDS
    if other_start:
        return ON_START
    return ON_READING if other_reading else DIFFERS


def find_other_outcome(holds: bool, other_tests: Mapping[str, bool]) -> str | None:
    """The first of the other tests whose outcome is not that of ours."""
    return next((name for name, outcome in other_tests.items() if outcome != holds), None)
