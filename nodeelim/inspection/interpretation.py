"""Determine the domain, cell and layout of a user's rule from its numbers and the options."""

from dataclasses import replace

import numpy as np

from nodeelim.common.errors import InputError
from nodeelim.common.limits import whole_number
from nodeelim.domains import DomainLike, as_domain
from nodeelim.exact.moments import local_nodes, require_checkable
from nodeelim.inspection.accuracy import FEWEST_DIGITS, Accuracy, is_oversized, measure_subject
from nodeelim.inspection.diagnosis import Diagnosis, diagnose
from nodeelim.inspection.typos import find_repairs
from nodeelim.inspection.wrong_node import has_wrong_node
from nodeelim.readers.layout import Hints, Layout
from nodeelim.readers.ranking import choose_unique_layout, is_nearly_exact, rank_layouts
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
    flags = Hints(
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
            raise truncation_error(subject) if subject.may_be_truncated else cause from error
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
    found = measure_subject(subject)
    diagnosis = diagnose(subject, found)
    if not subject.unconfirmed or _confirms_domain(subject, diagnosis):
        return found, diagnosis
    if subject.may_be_truncated:
        raise truncation_error(subject)
    cause = f"on no known cell does it reach a degree that fits its {len(subject.table)} nodes"
    if diagnosis.degree == 1:
        cause += (
            f" (on {subject.domain.name} it has degree 1; if that is intended, give --degree 1)"
        )
    raise InputError(f"{subject.unconfirmed}: {_describe_unidentified(subject, cause)}")


def _confirms_domain(subject: Subject, diagnosis: Diagnosis) -> bool:
    """Whether the moments confirm an inferred domain: the rule reaches degree 2, is fixed by one
    correction, nearly reaches degree 3, or has degree 1 with a few interior nodes."""
    if diagnosis.degree >= 2 or diagnosis.is_explained:
        return True
    if subject.rounding.digits >= FEWEST_DIGITS and is_nearly_exact(subject.layout, 3):
        return True
    domain = subject.domain
    is_inside = domain.distance(local_nodes(domain, subject.table)).min() > -NEAR
    is_fitting = subject.label == 1 or not is_oversized(domain, 1, len(subject.table))
    return diagnosis.degree == 1 and is_inside and is_fitting


def truncation_error(subject: Subject) -> InputError:
    last = subject.layout.sheet.numbers[-1, -1]
    return InputError(f"{last.file}, line {last.line}: the last number looks cut short")


def _choose_layout(subject: Subject, layouts: list[Layout]) -> Layout:
    """Select the intended layout. A gross typo spoils the moments in every layout, but can be
    corrected only in the right one."""
    if subject.unconfirmed and any(map(_lies_on_sphere, layouts)):
        raise InputError(
            "the rule cannot be identified: its nodes lie on the unit sphere or circle, and rules "
            "on a surface are not checked. If it is meant for a solid cell, name that with --domain"
        )
    ranking = rank_layouts(layouts)
    # A rule on [0, 1] also reads as half of one on [-1, 1], so orbits come last.
    candidates = sorted(ranking.candidates, key=lambda layout: layout not in layouts)
    if len(candidates) > 1:
        for layout in dict.fromkeys([*candidates, *layouts]):  # this test is the cheaper one
            if has_wrong_node(replace(subject, layout=layout)):
                return layout
        for layout in candidates:
            candidate = replace(subject, layout=layout)
            repairs = find_repairs(candidate, measure_subject(candidate))
            if any(repair.degree > 1 for repair in repairs):
                return layout
    best = [x for x in ranking.best if not _is_symmetrized(replace(subject, layout=x))]
    is_in_doubt = subject.unconfirmed and len(best) > 1 and len(best[0].owners) > 4
    if not best or (is_in_doubt and not any(is_nearly_exact(layout, 2) for layout in best)):
        raise InputError(_describe_unidentified(subject, "its moments fit no known cell"))
    return choose_unique_layout(best)


def _is_symmetrized(subject: Subject) -> bool:
    """Whether reading the rows as orbits gives far more nodes than the degree needs.

    Such a reading is spurious. For example, symmetrizing a rule for the weight function 1 - x gives
    an exact rule for the weight 1.
    """
    if subject.layout.expansion is None or subject.layout.sheet.sizes:
        return False
    degree = max(measure_subject(subject).rough_degree, 0)
    return is_oversized(subject.domain, degree, len(subject.table), factor=1.5)


def _lies_on_sphere(layout: Layout) -> bool:
    """Whether all nodes lie on the unit sphere. This excludes the cube's rules of degree 3, which
    are recognized by their weight sum or their product structure."""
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
    """The error message for an unidentified rule, with the options that the user can give."""
    if subject.rounding.digits <= FEWEST_DIGITS:
        cause += f", and it has only {subject.rounding.digits} digits"
    return (
        f"the rule cannot be identified: {cause}. It may be meant for another cell, a surface or "
        "a weight function, or it may have several faults. To check it anyway, give --domain, "
        "--cell, --weight and --coordinates. For another cell, --domain takes a shape file; for a "
        'weight function, a JSON file {"support": "interval", "measure": {"nodes": ..., '
        '"weights": ...}} with a finer rule. If the weights are in a second file, name both'
    )
