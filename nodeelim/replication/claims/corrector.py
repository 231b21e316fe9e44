"""The paper's statements on the corrector's iterations, tested on each removal's accepted solve."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

import pandas as pd

from nodeelim.replication.analysis.iterations import (
    MOST,
    PUBLISHED,
    TESTS,
    by_stage,
    share_in_range,
)
from nodeelim.replication.claims.claim import Claim, find_other_outcome, verdict
from nodeelim.replication.design import BASELINE, PAPER, READING, variants
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.rules.rule import Rule

#: A shorter perturbed run says nothing about most solves, the last ones or rare ones.
FEWEST_REMOVALS = 10

Stages = dict[str, list[int]]


class Remark(NamedTuple):
    """A remark of the paper on iteration counts. The first of its `tests` gives the verdict; the
    others only show whether it could change."""

    claim: str
    published: str
    figure: Callable[[Stages], float]
    wording: str  # of the figure
    tests: Mapping[str, Callable[[Stages], bool]]


def _early_share(stages: Stages) -> float:
    return share_in_range(stages["early"], "early")


def _long_share(stages: Stages) -> float:
    counts = stages["early"] + stages["late"]
    return sum(count > MOST for count in counts) / len(counts)


def _late_median(stages: Stages) -> float:
    return median(stages["late"])


LOW, HIGH = PUBLISHED["late"]
REMARKS = {
    "early": Remark(
        "Most solves take 1 to 3 iterations",
        "1 to 3",
        _early_share,
        "{:.0%} of the early solves",
        {"over 50%": lambda s: _early_share(s) > 0.5, "over 75%": lambda s: _early_share(s) > 0.75},
    ),
    "late": Remark(
        "The last solves typically take 3 to 7",
        "3 to 7",
        _late_median,
        "a median of {:g}",
        {
            "median in range": lambda s: LOW <= _late_median(s) <= HIGH,
            "75% in range": lambda s: share_in_range(s["late"], "late") >= 0.75,
        },
    ),
    "most": Remark(
        f"Rare solves take up to {MOST}",
        f"up to {MOST}",
        _long_share,
        "{:.1%} take more",
        {
            "none takes more": lambda s: not _long_share(s),
            "up to 5% take more": lambda s: _long_share(s) <= 0.05,
        },
    ),
}


def claims(rules: Sequence[Rule], study: pd.DataFrame) -> Iterator[Claim]:
    """The verdict on each remark. The paper does not name its norm, so the test of convergence in
    its authors' program counts as another reading."""
    logs = [rule.provenance["removals"] for rule in rules]
    ours, theirs = (by_stage(log[key] for log in logs) for key in TESTS.values())

    def runs(variant: str, key: str) -> list[Stages]:
        studied = study[key][study.variant == variant]
        return [by_stage([log]) for log in studied if len(log) >= FEWEST_REMOVALS]

    starts = runs(PAPER, TESTS["norm"])
    readings = [s for v in variants(BASELINE, READING) for k in TESTS.values() for s in runs(v, k)]
    for name, (claim, published, figure, wording, tests) in REMARKS.items():
        reason, test = next(iter(tests.items()))
        row = Claim(f"iterations-{name}", claim, published, NOT_RUN, NOT_RUN, reason)
        if all(ours.values()):
            holds = test(ours)
            outcomes = list(map(test, starts))
            row = row._replace(
                ours=wording.format(figure(ours)),
                verdict=verdict(holds, outcomes, any(map(test, [theirs, *readings]))),
                sensitive_to=find_other_outcome(
                    holds, {other: tests[other](ours) for other in tests}
                ),
                value=figure(ours),
            ).with_starts(outcomes)
        yield row
