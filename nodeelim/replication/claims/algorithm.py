"""The corrector's iteration counts, and what the criterion and the penalty gain."""

from collections.abc import Iterator, Sequence

import numpy as np

from nodeelim.replication.claims.verdict import Claim, judge
from nodeelim.replication.records import Row

TYPICAL = 0.75  # share of the solves that must lie in a published range


def claims(rows: Sequence[Row]) -> Iterator[Claim]:
    def column(variant: str, key: str) -> list[str]:
        return [row[key] for row in rows if row["variant"] == variant]

    def total(variant: str, key: str) -> int:
        return sum(map(int, column(variant, key)))

    for stage, low, high in (("early", 1, 3), ("late", 3, 7)):
        counts = np.array(" ".join(column("linearized", f"{stage}_iterations")).split(), dtype=int)
        name, claim = (
            f"iterations-{stage}",
            f"The corrector's iterations, {stage} in the elimination",
        )
        if not len(counts):
            yield judge(name, claim, f"{low} to {high}", "", None, "no solve in this stage")
            continue
        share = float(((low <= counts) & (counts <= high)).mean())
        ours = f"median {np.median(counts):g}; {share:.0%} of {len(counts)} solves in that range"
        reason = f"{TYPICAL:.0%} must be in the range; late is the last tenth of the eliminations"
        yield judge(name, claim, f"{low} to {high}", ours, share >= TYPICAL, reason)

    cases = len(column("linearized", "nodes"))
    for name, subject, rival in (
        ("criterion", "The linearized criterion, against the column norm,", "column-norm"),
        ("penalty", "The penalty, against none,", "linearized-no-penalty"),
    ):
        for key, gain in (
            ("nodes", "ends with fewer nodes"),
            ("failed_solves", "has fewer failed solves"),
        ):
            own, other = total("linearized", key), total(rival, key)
            reason = f"the sum over {cases} cases must be smaller"
            yield judge(
                f"{name}-{key}",
                f"{subject} {gain}",
                "not measured",
                f"{own} against {other}",
                own < other,
                reason,
            )
