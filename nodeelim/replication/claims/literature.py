"""The paper's remarks on other authors' node counts, checked against our survey."""

from collections.abc import Iterator

from nodeelim.catalog.best_known import published_counts
from nodeelim.replication.cases import paper_cases
from nodeelim.replication.claims.claim import Claim, find_other_outcome, verdict

SIMILAR = 0.05  # of the sum of the counts
#: By degree: how the paper says that its triangle rule compares with the fully symmetric one, in
#: words and as the sign of the difference.
AGAINST_SYMMETRIC = {11: ("fewer nodes than", -1), 13: ("more than", 1), 15: ("as many as", 0)}


def claims() -> Iterator[Claim]:
    yield _similar_quality()
    for degree, (words, sign) in AGAINST_SYMMETRIC.items():
        printed = published_counts()["T2", degree].paper or 0
        symmetric = published_counts("full")["T2", degree].best_known
        yield Claim(
            f"symmetric-{degree}",
            f"Degree {degree} on T2 has {words} a fully symmetric rule",
            f"{printed} nodes",
            f"{printed} nodes against the survey's {symmetric}",
            verdict((printed > symmetric) - (printed < symmetric) == sign),
            "compare the counts",
        )
    yield _no_symmetric_rule()


def _similar_quality() -> Claim:
    rows = [published_counts()[case] for case in paper_cases() if case[0] == "T2"]
    printed = sum(row.paper or 0 for row in rows)
    best = sum(row.best_known for row in rows)
    holds = printed <= (1 + SIMILAR) * best
    return Claim(
        "rivals-T2",
        "Others have rules of similar quality on T2",
        f"{printed} nodes",
        f"{printed} nodes against the survey's {best}",
        verdict(holds),
        f"within {SIMILAR:.0%}",
        find_other_outcome(
            holds, {f"within {s:.0%}": printed <= (1 + s) * best for s in (0.02, 0.1)}
        ),
    )


def _no_symmetric_rule() -> Claim:
    """The claim that no symmetric rule of degree 7 exists. It may mean only that none is as small
    as the paper's."""
    known = published_counts("full").get(("T2", 7))
    printed = published_counts()["T2", 7].paper or 0
    return Claim(
        "symmetric-7",
        "T2 has no symmetric rule of degree 7",
        "none",
        f"the survey has one of {known.best_known} nodes" if known else "none in the survey",
        verdict(known is None, other_reading=known is None or known.best_known > printed),
        f"none at all, or none of {printed} nodes",
    )
