"""What the paper says of its triangle rules of degrees 5, 7 and 9."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

import pandas as pd

from nodeelim.replication.claims.claim import ON_RUN, Claim, find_other_outcome, verdict
from nodeelim.replication.design import BASELINE, READING, variants
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.stored.triangles import SEVEN_DIGITS, from_its_images, gaps
from nodeelim.rules.rule import Rule

EXACT = 1e-10  # the largest deviation at which a symmetry counts as exact


class Remark(NamedTuple):
    """A remark of the paper on one triangle rule.

    A rule confirms it if it has that number of `nodes`, and if its `gap` is below the first of the
    `bounds`. The other bounds only show whether the verdict could change.
    """

    degree: int
    nodes: int
    claim: str
    gap: Callable[[Mapping[str, float]], float]
    bounds: tuple[float, ...]


def _rotations_only(found: Mapping[str, float]) -> float:
    return found["rotation_gap"] if found["least_reflection_gap"] > EXACT else float("inf")


REMARKS = {
    "T2-5": Remark(5, 7, "is Radon's rule", itemgetter("radon_gap"), (1e-15, 2.3e-16, 1e-14)),
    "T2-7": Remark(7, 12, "has only the rotations", _rotations_only, (EXACT, 1e-14, 1e-7)),
    "T2-9": Remark(9, 19, "is symmetric to 7 digits", from_its_images, (SEVEN_DIGITS, 1e-7, 1e-5)),
}


def _confirms(remark: Remark, run: Mapping[str, float], bound: float) -> bool:
    return bool(run["nodes"] == remark.nodes and remark.gap(run) < bound)


def claims(replicated_rules: Sequence[Rule], study: pd.DataFrame) -> Iterator[Claim]:
    """The verdict on each remark, from the replicated rule and the runs from perturbed starts."""
    rules = {rule.degree: rule for rule in replicated_rules if rule.domain == "T2"}
    for name, remark in REMARKS.items():
        claim = f"Degree {remark.degree} on T2 {remark.claim}"
        tests = {f"within {bound:g}": bound for bound in remark.bounds}
        reason = next(iter(tests))
        row = Claim(name, claim, f"{remark.nodes} nodes", NOT_RUN, NOT_RUN, reason)
        if (rule := rules.get(remark.degree)) is None:
            yield row
            continue
        replicated = gaps(rule.table()) | {"nodes": len(rule)}
        runs = study[(study.domain == "T2") & (study.degree == remark.degree)]
        verdicts = {test: _judge(remark, replicated, runs, bound) for test, bound in tests.items()}
        gap = remark.gap(replicated)
        yield row._replace(
            ours=f"{len(rule)} nodes, " + (f"deviation {gap:.1e}" if gap < 1 else "another rule"),
            verdict=verdicts[reason],
            sensitive_to=find_other_outcome(verdicts[reason], verdicts),
            value=gap if gap < 1 else None,
        ).with_starts(_outcomes(remark, runs, BASELINE, tests[reason]))


def _judge(
    remark: Remark, replicated: Mapping[str, float], runs: pd.DataFrame, bound: float
) -> str:
    starts = _outcomes(remark, runs, BASELINE, bound)
    readings = _outcomes(remark, runs, READING, bound)
    holds = _confirms(remark, replicated, bound)
    if not holds and any(starts):  # the paper describes one run, so one like it is enough
        return ON_RUN
    return verdict(holds, starts, any(readings))


def _outcomes(remark: Remark, runs: pd.DataFrame, role: str, bound: float) -> list[bool]:
    """Whether each run of the variants in that role confirms the remark."""
    in_role = runs[runs.variant.isin(variants(role))]
    return [_confirms(remark, run, bound) for run in in_role.to_dict("records")]
