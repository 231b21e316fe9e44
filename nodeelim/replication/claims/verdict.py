"""One row of claims.csv."""

from typing import NamedTuple

from nodeelim.replication.schemas import NOT_RUN

HOLDS, DIFFERS = "holds", "differs"
ON_START, ON_READING = "depends on the start", "depends on the reading"


class Claim(NamedTuple):
    """`reason` is the rule by which the verdict was reached."""

    id: str
    claim: str
    published: str
    ours: str
    verdict: str
    reason: str


def verdict(holds: bool | None, other_start: bool = False, other_reading: bool = False) -> str:
    """A claim differs only if no other start and no other reading bears it out either.

    `holds` is None where there is no data.
    """
    if holds is None:
        return NOT_RUN
    return HOLDS if holds else ON_START if other_start else ON_READING if other_reading else DIFFERS
