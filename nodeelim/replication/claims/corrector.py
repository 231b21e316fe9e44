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
from nodeelim.replication.claims.claim import Claim, find_other_outcome, is_typical, verdict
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


def is_mostly_quick(stages: Stages) -> bool:
    """Whether most early solves take no more iterations than published."""
    return _early_share(stages) > 0.5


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
        {"over 50%": is_mostly_quick, "over 75%": lambda s: _early_share(s) > 0.75},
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
    starts = select_runs(study, PAPER, "norm")
    readings = [select_runs(study, v, test) for v in variants(BASELINE, READING) for test in TESTS]

    def judge(test: Callable[[Stages], bool]) -> str:
        other_reading = any(is_typical(list(map(test, runs))) for runs in [[theirs], *readings])
        return verdict(test(ours), list(map(test, starts)), other_reading)

    for name, (claim, published, figure, wording, tests) in REMARKS.items():
        reason = next(iter(tests))
        row = Claim(f"iterations-{name}", claim, published, NOT_RUN, NOT_RUN, reason)
        if all(ours.values()):
            verdicts = {words: judge(test) for words, test in tests.items()}
            row = row._replace(
                ours=wording.format(figure(ours)),
                verdict=verdicts[reason],
                sensitive_to=find_other_outcome(verdicts[reason], verdicts),
                value=figure(ours),
            ).with_starts(list(map(tests[reason], starts)))
        yield row


def select_runs(study: pd.DataFrame, variant: str, test: str) -> list[Stages]:
    """The iterations of a variant's perturbed runs that are long enough, by a test in TESTS."""
    logs = study[TESTS[test]][study.variant == variant]
    return [by_stage([log]) for log in logs if len(log) >= FEWEST_REMOVALS]
