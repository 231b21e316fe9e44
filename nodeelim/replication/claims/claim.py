"""One row of claims.csv."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

HOLDS = "holds"
DIFFERS = "differs"
ON_RUN = "depends on the run"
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

    def with_starts(self, outcomes: Sequence[bool]) -> "Claim":
        """This claim with the tally of the perturbed runs, given whether each passes the test."""
        return self._replace(starts=len(outcomes), starts_met=sum(outcomes)) if outcomes else self


def verdict(holds: bool, starts: Sequence[bool] = (), other_reading: bool = False) -> str:
    """The verdict, from whether the claim passes its test in the replication, from each of the
    perturbed `starts`, and under another reading of the paper."""
    if starts and holds != is_typical(starts):
        return ON_RUN
    if holds:
        return HOLDS
    return ON_READING if other_reading else DIFFERS


def is_typical(outcomes: Sequence[bool]) -> bool:
    """Whether at least half of some runs pass."""
    return bool(outcomes) and 2 * sum(outcomes) >= len(outcomes)


def find_other_outcome(outcome: object, other_tests: Mapping[str, object]) -> str | None:
    """The name of the first of the other tests that has a different outcome."""
    return next((name for name, other in other_tests.items() if other != outcome), None)
