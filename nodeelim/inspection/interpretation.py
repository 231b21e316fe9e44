"""From a user's file or arrays, and options, to the one rule that is meant."""

from dataclasses import replace

import numpy as np

from nodeelim.common.errors import InputError
from nodeelim.common.limits import whole_number
from nodeelim.domains import DomainLike, as_domain
from nodeelim.exact.moments import local_nodes, require_checkable
from nodeelim.inspection.accuracy import (
    FEWEST_DIGITS,
    Accuracy,
    accuracy_of,
    is_oversized,
)
from nodeelim.inspection.diagnosis import Diagnosis, diagnose
from nodeelim.inspection.typos import repairs
from nodeelim.inspection.wrong_node import has_wrong_node
from nodeelim.readers.judging import is_nearly_exact, judge, single_out
from nodeelim.readers.layout import Known, Layout
from nodeelim.readers.rule_files import Source, describe_layout, name_source, read_subjects
from nodeelim.readers.subject import Subject
from nodeelim.rules.cells import cell_kind
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import MAX_INTERVAL_DEGREE, check_degree

WEIGHT_COLUMNS = {None: None, "first": 0, "last": -1}
COORDINATES = {None: None, "cartesian": False, "barycentric": True}
NEAR = 2e-3  # allows for three printed digits


def interpret(
    rule: Rule | Source,
    weights: Source | None,
    domain: DomainLike | None,
    degree: int | None,
    weight: str | None,
    coordinates: str | None,
    cell: str | None,
) -> Subject:
    """Read a rule, and settle what its numbers mean. The arguments are those of `verify`."""
    if weight not in WEIGHT_COLUMNS or coordinates not in COORDINATES:
        raise InputError('weight is "first" or "last"; coordinates is "cartesian" or "barycentric"')
    if isinstance(domain, np.ndarray | list | tuple):
        raise InputError("the second argument is the domain; pass an array of weights as weights=")
    flags = Known(
        None if domain is None else as_domain(domain),
        WEIGHT_COLUMNS[weight],
        COORDINATES[coordinates],
        None if cell is None else cell_kind(cell),
    )
    subjects = read_subjects(rule, weights, flags)
    subject = subjects[0]
    if degree is not None:
        subject = replace(subject, label=whole_number("the degree", degree, 0, MAX_INTERVAL_DEGREE))
    if not subject.is_rule_file:
        try:
            layout = _choose_layout(subject, [other.layout for other in subjects])
        except InputError as error:
            cause = InputError(f"{name_source(rule)}: {subject.contradiction or error}")
            raise cut_short(subject) if subject.may_be_cut else cause from error
        inferred = [*subject.inferred, *describe_layout(layout, flags)]
        subject = replace(subject, layout=layout, inferred=inferred)
    check_degree(subject.domain, subject.label or 0)
    require_checkable(
        subject.domain, subject.label or 1, len(subject.table), subject.rounding.digits
    )
    return subject


def identify(subject: Subject) -> tuple[Accuracy, Diagnosis]:
    """Measure and diagnose a rule. Refuse it if the moments do not confirm an inferred domain,
    since any diagnosis might then be about the wrong one."""
    found = accuracy_of(subject)
    diagnosis = diagnose(subject, found)
    if not subject.unconfirmed or _confirms_domain(subject, diagnosis):
        return found, diagnosis
    if subject.may_be_cut:
        raise cut_short(subject)
    cause = f"on no known cell does it reach a degree that fits its {len(subject.table)} nodes"
    if diagnosis.degree == 1:
        cause += (
            f" (on {subject.domain.name} it has degree 1; if that is intended, give --degree 1)"
        )
    raise InputError(f"{subject.unconfirmed}: {_describe_unidentified(subject, cause)}")


def _confirms_domain(subject: Subject, diagnosis: Diagnosis) -> bool:
    """Whether a rule reaches degree 2, is explained by one repair, nearly reaches degree 3, or
    reaches degree 1 with a few nodes inside the cell."""
    if diagnosis.degree >= 2 or diagnosis.is_explained:
        return True
    if subject.rounding.digits >= FEWEST_DIGITS and is_nearly_exact(subject.layout, 3):
        return True
    domain = subject.domain
    is_inside = domain.distance(local_nodes(domain, subject.table)).min() > -NEAR
    is_fitting = subject.label == 1 or not is_oversized(domain, 1, len(subject.table))
    return diagnosis.degree == 1 and is_inside and is_fitting


def cut_short(subject: Subject) -> InputError:
    last = subject.layout.sheet.numbers[-1, -1]
    return InputError(f"{last.file}, line {last.line}: the last number looks cut short")


def _choose_layout(subject: Subject, layouts: list[Layout]) -> Layout:
    """The layout that the table's author meant. A gross typo spoils the moments under every layout,
    but can be repaired under one only."""
    if subject.unconfirmed and any(map(_lies_on_sphere, layouts)):
        raise InputError(
            "the rule cannot be identified: its nodes lie on the unit sphere or circle, and rules "
            "on a surface are not checked. If it is meant for a solid cell, name that with --domain"
        )
    judgement = judge(layouts)
    # A rule on [0, 1] also reads as half of one on [-1, 1], so orbits come last.
    suspects = sorted(judgement.suspects, key=lambda layout: layout not in layouts)
    if len(suspects) > 1:
        for layout in dict.fromkeys([*suspects, *layouts]):  # this test is the cheaper one
            if has_wrong_node(replace(subject, layout=layout)):
                return layout
        for layout in suspects:
            suspect = replace(subject, layout=layout)
            if any(repair.degree > 1 for repair in repairs(suspect, accuracy_of(suspect))):
                return layout
    best = [x for x in judgement.best if not _is_symmetrized(replace(subject, layout=x))]
    is_in_doubt = subject.unconfirmed and len(best) > 1 and len(best[0].owners) > 4
    if not best or (is_in_doubt and not any(is_nearly_exact(layout, 2) for layout in best)):
        raise InputError(_describe_unidentified(subject, "its moments fit no known cell"))
    return single_out(best)


def _is_symmetrized(subject: Subject) -> bool:
    """Whether rows were taken for orbits, although that makes a wastefully large rule.

    The orbits of a rule for a linear weight function, such as 1 - x, form an exact plain rule.
    """
    if subject.layout.expansion is None or subject.layout.sheet.sizes:
        return False
    degree = max(accuracy_of(subject).rough_degree, 0)
    return is_oversized(subject.domain, degree, len(subject.table), factor=1.5)


def _lies_on_sphere(layout: Layout) -> bool:
    """Whether the nodes have length 1. The cube's rules of degree 3 do too, and are told apart by
    the sum of their weights or by being the product rule."""
    values = layout.sheet.floats
    nodes = np.delete(values, layout.weight_column, axis=1).clip(-9, 9)
    count, dim = nodes.shape
    if layout.barycentric or not 1 < dim < count:
        return False
    total = values[:, layout.weight_column].sum()
    is_product = dim == 3 and np.ptp(abs(nodes)) < NEAR and abs(total - 1) < NEAR
    is_cube = is_product or abs(total / 2**dim - 1) < NEAR
    return not is_cube and bool(abs(np.linalg.norm(nodes, axis=1) - 1).max() < NEAR)


def _describe_unidentified(subject: Subject, cause: str) -> str:
    """The message for a rule that cannot be identified, with all that the user can specify."""
    if subject.rounding.digits <= FEWEST_DIGITS:
        cause += f", and it has only {subject.rounding.digits} digits"
    return (
        f"the rule cannot be identified: {cause}. It may be meant for another cell, a surface or "
        "a weight function, or it may have several faults. To check it anyway, give --domain, "
        "--cell, --weight and --coordinates. For another cell, --domain takes a shape file; for a "
        'weight function, a JSON file {"support": "interval", "measure": {"nodes": ..., '
        '"weights": ...}} with a finer rule. If the weights are in a second file, name both'
    )
