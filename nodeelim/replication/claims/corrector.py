"""The corrector's iteration counts, on the accepted solve of each removal."""

from collections.abc import Callable, Iterator, Sequence
from statistics import median

import pandas as pd

from nodeelim.replication.analysis.iterations import PUBLISHED, TESTS, by_stage, share_in_range
from nodeelim.replication.claims.verdict import Claim, verdict
from nodeelim.replication.design import BASELINE, PAPER, READING, variants
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.stored.reading import removals
from nodeelim.rules.rule import Rule

MOST = 10
Stages = dict[str, list[int]]


def _early(stages: Stages) -> tuple[bool, str]:
    share = share_in_range(stages["early"], "early")
    return share > 1 / 2, f"{share:.0%} of {len(stages['early'])} solves"


def _late(stages: Stages) -> tuple[bool, str]:
    (low, high), typical = PUBLISHED["late"], median(stages["late"])
    return low <= typical <= high, f"a median of {typical:g}"


def _never_more(stages: Stages) -> tuple[bool, str]:
    counts = stages["early"] + stages["late"]
    return max(counts) <= MOST, f"{sum(count > MOST for count in counts)} solves take more"


CLAIMS: dict[str, tuple[str, str, Callable[[Stages], tuple[bool, str]], str]] = {
    "early": (
        "For most of the elimination the corrector needs few iterations",
        "1 to 3",
        _early,
        "over half of the solves before a run's last tenth must take 3 at most",
    ),
    "late": (
        "In the final stages it needs more",
        "typically 3 to 7",
        _late,
        "the median over each run's last tenth must be in the range",
    ),
    "most": (
        "It never needs many",
        f"up to {MOST}",
        _never_more,
        "no accepted solve may take more",
    ),
}


def claims(rules: Sequence[Rule], study: pd.DataFrame) -> Iterator[Claim]:
    """The paper does not name its norm, so the test of its authors' program is another reading."""
    ours, theirs = (by_stage(removals(rule)[key] for rule in rules) for key in TESTS.values())

    def studied(variant: str, key: str) -> Stages:
        return by_stage(study[key][study.variant == variant])

    starts = [studied(PAPER, TESTS["norm"])]
    readings = [studied(v, key) for v in variants(BASELINE, READING) for key in TESTS.values()]
    readings.append(theirs)
    for name, (claim, published, judge, reason) in CLAIMS.items():
        found, outcome = NOT_RUN, verdict(None)
        if all(ours.values()):
            (holds, text), (_, other) = judge(ours), judge(theirs)
            found = f"{text}; by the test of the authors' program, {other}"
            elsewhere = (
                any(judge(s)[0] for s in runs if all(s.values())) for runs in (starts, readings)
            )
            outcome = verdict(holds, *elsewhere)
        yield Claim(f"iterations-{name}", claim, published, found, outcome, reason)
