"""What the paper says of its triangle rules of degrees 5, 7 and 9."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from nodeelim.common.records import Row
from nodeelim.replication.claims.verdict import Claim, verdict
from nodeelim.replication.design import CHOICES, PAPER, Cell
from nodeelim.replication.printed import cell_of
from nodeelim.replication.triangles import GAPS, gaps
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


def _gap(remark: Remark, row: Row) -> float:
    return remark.gap({key: float(row[key]) for key in GAPS})


def _bears_out(remark: Remark, row: Row) -> bool:
    return int(row["nodes"]) == remark.nodes and _gap(remark, row) < remark.bound


def claims(rules: Mapping[Cell, Rule], study: Sequence[Row]) -> Iterator[Claim]:
    for name, remark in REMARKS.items():
        cell, ours, outcome = ("T2", remark.degree), "", verdict(None)
        if cell in rules:
            own = gaps(rules[cell].table()) | {"nodes": str(len(rules[cell]))}
            starts, readings = (
                [
                    _bears_out(remark, r)
                    for r in study
                    if cell_of(r) == cell and r["variant"] in kinds
                ]
                for kinds in ([PAPER], CHOICES)
            )
            gap = _gap(remark, own)
            ours = f"{own['nodes']} nodes, " + (
                f"difference {gap:.1e}" if gap < 1 else "another rule"
            )
            ours += f"; the claim is met from {sum(starts)} of {len(starts)} perturbed starts"
            ours += f", and in {sum(readings)} of {len(readings)} runs of other readings"
            outcome = verdict(_bears_out(remark, own), any(starts), any(readings))
        claim = f"The triangle rule of degree {remark.degree} {remark.claim}"
        reason = f"it must be within {remark.bound:g} of {remark.measure}"
        yield Claim(name, claim, remark.published, ours, outcome, reason)
