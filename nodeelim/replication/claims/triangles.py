"""What the paper says of its triangle rules of degrees 5, 7 and 9."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

import pandas as pd

from nodeelim.replication.claims.claim import Claim, find_other_outcome, verdict
from nodeelim.replication.design import BASELINE, READING, variants
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.stored.triangles import SEVEN_DIGITS, from_its_images, gaps
from nodeelim.rules.rule import Rule

EXACT = 1e-10  # a symmetry that holds so closely is taken to hold


class Remark(NamedTuple):
    """A remark of the paper on one triangle rule.

    A rule confirms it if it has so many nodes, and if its `gap` is below the first of the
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
    # Neighbouring nodes are about 0.2 apart.
    "T2-9": Remark(9, 19, "is near a symmetric rule", from_its_images, (0.02, 0.005, 0.05)),
    "T2-9-digits": Remark(
        9, 19, "is symmetric to 7 digits", from_its_images, (SEVEN_DIGITS, 1e-7, 1e-5)
    ),
}


def _confirms(remark: Remark, run: Mapping[str, float], bound: float) -> bool:
    return bool(run["nodes"] == remark.nodes and remark.gap(run) < bound)


def claims(replicated_rules: Sequence[Rule], study: pd.DataFrame) -> Iterator[Claim]:
    rules = {rule.degree: rule for rule in replicated_rules if rule.domain == "T2"}
    for name, remark in REMARKS.items():
        claim = f"Degree {remark.degree} on T2 {remark.claim}"
        reason = "within {:g}"
        row = Claim(
            name, claim, f"{remark.nodes} nodes", NOT_RUN, NOT_RUN, reason.format(remark.bounds[0])
        )
        if (rule := rules.get(remark.degree)) is None:
            yield row
            continue
        replicated = gaps(rule.table()) | {"nodes": len(rule)}
        runs = study[(study.domain == "T2") & (study.degree == remark.degree)]
        ours, *others = (_judged(remark, replicated, runs, bound) for bound in remark.bounds)
        tests = zip(remark.bounds[1:], others, strict=True)
        gap = remark.gap(replicated)
        starts = _outcomes(remark, runs, BASELINE, remark.bounds[0])
        yield row._replace(
            ours=f"{len(rule)} nodes, " + (f"off by {gap:.1e}" if gap < 1 else "another rule"),
            verdict=ours,
            sensitive_to=find_other_outcome(
                True, {reason.format(b): other == ours for b, other in tests}
            ),
            value=gap if gap < 1 else None,
            starts=len(starts) or None,
            starts_met=sum(starts) if starts else None,
        )


def _judged(
    remark: Remark, replicated: Mapping[str, float], runs: pd.DataFrame, bound: float
) -> str:
    elsewhere = (any(_outcomes(remark, runs, role, bound)) for role in (BASELINE, READING))
    return verdict(_confirms(remark, replicated, bound), *elsewhere)


def _outcomes(remark: Remark, runs: pd.DataFrame, role: str, bound: float) -> list[bool]:
    """Whether each run of the variants in that role confirms the remark."""
    in_role = runs[runs.variant.isin(variants(role))]
    return [_confirms(remark, run, bound) for run in in_role.to_dict("records")]
