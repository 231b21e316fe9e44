"""What the paper says of its triangle rules of degrees 5, 7 and 9."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from nodeelim.replication.claims.verdict import Claim, verdict
from nodeelim.replication.design import BASELINE, READING, variants
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.stored.triangles import gaps
from nodeelim.rules.rule import Rule

ROUNDING = 1e-15
EXACT = 1e-10  # a symmetry that holds so closely is taken to hold
NEAR = 0.02  # about a tenth of the distance between neighbouring nodes
SEVEN_DIGITS = 1e-6


class Remark(NamedTuple):
    """A rule bears it out if it has so many nodes and its gap is below the bound."""

    degree: int
    nodes: int
    claim: str
    published: str
    gap: Callable[[Mapping[str, float]], float]
    bound: float
    measure: str


def _rotations_only(found: Mapping[str, float]) -> float:
    return found["rotation_gap"] if found["least_reflection_gap"] > EXACT else float("inf")


def _from_images(found: Mapping[str, float]) -> float:
    return max(found["rotation_gap"], found["reflection_gap"])


IMAGES = "its images under the six symmetries"
REMARKS = {
    "T2-5": Remark(
        5,
        7,
        "is Radon's",
        "to 1.14e-16",
        lambda found: found["radon_gap"],
        ROUNDING,
        "Radon's rule",
    ),
    "T2-7": Remark(
        7,
        12,
        "has the rotations and no reflection",
        "12 nodes",
        _rotations_only,
        EXACT,
        "its rotations",
    ),
    "T2-9": Remark(9, 19, "is near a fully symmetric one", "19 nodes", _from_images, NEAR, IMAGES),
    "T2-9-digits": Remark(
        9, 19, "is symmetric to seven digits", "19 nodes", _from_images, SEVEN_DIGITS, IMAGES
    ),
}


def _bears_out(remark: Remark, run: Mapping[str, float]) -> bool:
    return run["nodes"] == remark.nodes and remark.gap(run) < remark.bound


def _outcomes(remark: Remark, study: pd.DataFrame, role: str) -> list[bool]:
    """Whether each run of the variants in that role bears the remark out."""
    runs = study[(study.domain == "T2") & (study.degree == remark.degree)]
    own = runs[runs.variant.isin(variants(role))]
    return [_bears_out(remark, run) for run in own.to_dict("records")]


def claims(stored: Sequence[Rule], study: pd.DataFrame) -> Iterator[Claim]:
    rules = {rule.degree: rule for rule in stored if rule.domain == "T2"}
    for name, remark in REMARKS.items():
        ours, outcome = NOT_RUN, verdict(None)
        if (rule := rules.get(remark.degree)) is not None:
            own = gaps(rule.table()) | {"nodes": len(rule)}
            starts, readings = _outcomes(remark, study, BASELINE), _outcomes(remark, study, READING)
            gap = remark.gap(own)
            ours = f"{len(rule)} nodes, " + (f"difference {gap:.1e}" if gap < 1 else "another rule")
            if starts and readings:
                ours += f"; the claim is met from {sum(starts)} of {len(starts)} perturbed starts"
                ours += f", and in {sum(readings)} of {len(readings)} runs of other readings"
            else:
                ours += f"; perturbed starts and other readings: {NOT_RUN}"
            outcome = verdict(_bears_out(remark, own), any(starts), any(readings))
        claim = f"The triangle rule of degree {remark.degree} {remark.claim}"
        reason = f"it must be within {remark.bound:g} of {remark.measure}"
        yield Claim(name, claim, remark.published, ours, outcome, reason)
