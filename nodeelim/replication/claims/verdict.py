"""One row of claims.csv."""

from typing import NamedTuple


class Claim(NamedTuple):
    id: str
    claim: str
    published: str
    ours: str
    verdict: str
    reason: str


def judge(id: str, claim: str, published: str, ours: str, holds: bool | None, reason: str) -> Claim:
    """`holds` is None where the run has no data for the claim."""
    verdict = "not checked" if holds is None else "holds" if holds else "differs"
    return Claim(id, claim, published, ours, verdict, reason)
