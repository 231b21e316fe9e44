"""Diagnose the errors that occur in published tables, and describe them to the user."""

from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.exact.validity import find_repeated
from nodeelim.inspection.accuracy import Accuracy, is_oversized, is_plausible_degree, measure
from nodeelim.inspection.typos import Repair, barycentric_faults, find_repairs
from nodeelim.inspection.wrong_node import find_node_repairs
from nodeelim.readers.subject import Subject

NEARLY_EXACT = 0.25  # an error at degree 2; the midpoint rule on two intervals has 0.28
OTHER_MEANINGS = (
    "The table may have several faults, or be meant for another cell or for a weight function; "
    "--domain takes a file with a shape or a measure"
)


class Finding(NamedTuple):
    """One fault of a rule, with a stable identifier `kind` and a message `text`."""

    kind: str
    text: str


class Diagnosis(NamedTuple):
    """The degree to report, and the likeliest cause if it is less than it should be."""

    degree: int
    findings: list[Finding]
    repair: dict[str, Any] | None = None
    is_explained: bool = False  # correcting one number, or the scale, gives a plausible degree


def check_nodes(subject: Subject, nodes: Array, distances: Array, on_face: float) -> list[Finding]:
    """Report weights that are not positive, and nodes that are not interior or not distinct."""
    weights = subject.table[:, -1].astype(float)
    faults = [
        ("negative-weight", weights < 0, f"negative weight, down to {weights.min():.3g}"),
        ("zero-weight", weights == 0, "a weight of zero"),
        ("outside", distances < -on_face, f"outside the cell, by up to {-distances.min():.3g}"),
        ("on-face", abs(distances) <= on_face, "on a face of the cell, not inside"),
        (
            "repeated-nodes",
            find_repeated(subject.domain, nodes),
            "at the same place as another; merged, they make a smaller rule",
        ),
    ]
    return [
        Finding(
            kind,
            f"{where.sum()} of {len(where)} nodes: {text} "
            f"({subject.places(subject.layout.owners[where].tolist())})",
        )
        for kind, where, text in faults
        if where.any()
    ]


def diagnose(subject: Subject, found: Accuracy) -> Diagnosis:
    """The degree that a rule reaches and, if it should reach more, the likeliest cause."""
    degree = found.degree
    findings = _inconsistent_rows(subject)
    # In a tie, correcting one number is preferred to correcting a whole node.
    alternatives = find_repairs(subject, found), find_node_repairs(subject, found)
    possible = max(alternatives, key=lambda tried: tried[0].degree if tried else -1)
    rescaled, scale = _find_wrong_scale(subject) if degree < 1 else (-1, None)
    if scale and not any(
        r.degree > rescaled or (r.is_typing_error and r.degree == rescaled) for r in possible
    ):
        return Diagnosis(degree, [scale], is_explained=True)
    if len(possible) == 1:
        return _report_typo(subject, degree, possible[0])
    if possible:
        rows = sorted({row for repair in possible for row, _, _ in repair.places})
        text = (
            f"a number looks mistyped: any of {len(possible)} single changes, in "
            f"{subject.places(rows)}, gives degree {possible[0].degree}"
        )
        return Diagnosis(degree, [*findings, Finding("inaccurate", text)], is_explained=True)

    if found.rough_degree > degree:
        degree = found.rough_degree
        text = (
            f"degree {degree} holds only to about {found.digits(degree)} digits, though "
            f"{subject.rounding.digits} are printed; no single number explains that"
        )
        findings.append(Finding("inaccurate", text))
    if degree < 0:
        findings.append(_report_wrong_sum(subject))
    elif subject.label is not None and degree < subject.label:
        text = f"the rule is labelled degree {subject.label}, but reaches only degree {degree}"
        findings.append(Finding("below-label", text))
    elif degree == 0 and subject.label is None and len(subject.table) > 1:
        text = f"the rule integrates only constants. {OTHER_MEANINGS}"
        findings.append(Finding("degree-zero", text))
    elif subject.label is None and (excess := describe_excess(subject, found, degree)):
        too_short = "The table has too few digits to show a higher degree"
        cause = too_short if found.too_few_digits else OTHER_MEANINGS
        text = f"{excess}. {cause}. If degree {degree} is intended, pass it with --degree"
        findings.append(Finding("too-many-nodes", text))
    return Diagnosis(degree, findings)


def describe_excess(subject: Subject, found: Accuracy, degree: int) -> str:
    """A message if the rule seems intended for a higher degree than it reaches, or else ""."""
    domain = subject.domain
    count = len(subject.table)
    if degree < 1 or found.exhausted:
        return ""
    if is_oversized(domain, degree, count):
        needed = domain.n_opt(degree)
        return f"{count} nodes are far more than degree {degree} needs, which is about {needed}"
    if degree == 1 < count and found.errors[2] < NEARLY_EXACT:
        return f"the rule has {count} nodes and misses degree 2 by only {found.errors[2]:.0e}"
    return ""


def _inconsistent_rows(subject: Subject) -> list[Finding]:
    layout = subject.layout
    findings = []
    if rows := barycentric_faults(subject).tolist():
        text = f"the barycentric coordinates do not sum to 1 ({subject.places(rows)})"
        findings.append(Finding("inconsistent-row", text))
    if layout.expansion is not None and layout.sheet.sizes is not None:
        rows = np.flatnonzero(layout.expansion.sizes != layout.sheet.sizes).tolist()
        if rows:
            text = f"the orbit does not have the size that is given ({subject.places(rows)})"
            findings.append(Finding("inconsistent-row", text))
    return findings


def _report_typo(subject: Subject, degree: int, repair: Repair) -> Diagnosis:
    rows = [row for row, _, _ in repair.places]
    numbers = [subject.layout.sheet.numbers[row, column] for row, column, _ in repair.places]
    text = (
        f"one {repair.what} looks mistyped: {repair.wrong} in {subject.places(rows, numbers)}; "
        f"with about {repair.right} in its place the rule has degree {repair.degree}"
    )
    facts = {
        "wrong": repair.wrong,
        "right": repair.right,
        "lines": sorted({number.line for number in numbers} - {0}),
        "rows": sorted({row + 1 for row in rows}),
        "degree": repair.degree,
    }
    return Diagnosis(degree, [Finding(f"mistyped-{repair.what}", text)], facts, is_explained=True)


def _report_wrong_sum(subject: Subject) -> Finding:
    weights = subject.table[:, -1].astype(float)
    total = float(subject.nearest_sum()[1])
    excess = weights.sum() - total
    text = f"the weights sum to {weights.sum():.15g}, not {total:.15g}"
    if abs(excess) > abs(weights).min() / 2:
        text += f", so rows may be {'repeated' if excess > 0 else 'missing'}"
    return Finding("wrong-sum", f"{text}. {OTHER_MEANINGS}")


def _find_wrong_scale(subject: Subject) -> tuple[int, Finding | None]:
    """Detect weights that are off by a common factor. Return the rescaled degree and a finding."""
    domain = subject.domain
    description, expected = next((name, float(value)) for name, value in subject.sums.items())
    total = float(subject.table[:, -1].astype(float).sum())
    if not total or abs(total / float(subject.nearest_sum()[1]) - 1) < 1e-3:
        return -1, None
    degree = measure(domain, subject.scaled(Decimal(total)), subject.rounding, subject.label).degree
    if not is_plausible_degree(subject, degree):
        return -1, None
    conventions = {
        "weights that sum to 1": 1.0,
        "the volume of the paper's or the unit cell": domain.volume,
        "the volume of the bi-unit cell": 2**domain.dim * domain.volume,
        "the volume of the bi-unit cube": 2.0**domain.dim,
    }
    fits = [name for name, value in conventions.items() if abs(total / value - 1) < 1e-3]
    return degree, Finding(
        "wrong-scale",
        f"the weights are off by a factor of {total / expected:.6g}: they sum to {total:.6g}, not "
        f"to {description} ({expected:.6g}). That fits "
        f"{f'the normalization to {fits[0]}' if fits else 'no usual normalization'}. "
        f"Rescaled, the rule has degree {degree}",
    )
