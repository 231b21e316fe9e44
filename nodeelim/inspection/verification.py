"""`verify`: check a rule from any source."""

from dataclasses import replace

import numpy as np

from nodeelim.catalog import get_catalog_name
from nodeelim.catalog.best_known import published_counts
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DIGITS, whole_number
from nodeelim.domains import DomainLike
from nodeelim.domains.base import MARGIN
from nodeelim.exact.moments import DOUBLE_DIGITS, local_nodes
from nodeelim.exact.validity import RESIDUAL, meets_standard
from nodeelim.inspection.accuracy import Accuracy
from nodeelim.inspection.diagnosis import Diagnosis, Finding, check_nodes, describe_excess
from nodeelim.inspection.element_space import measure_element_residual
from nodeelim.inspection.interpretation import identify, interpret, truncation_error
from nodeelim.inspection.report import Report
from nodeelim.readers.rule_files import Source
from nodeelim.readers.subject import Subject
from nodeelim.rules.gauss import make_gauss_rule
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import ELEMENT, check_space
from nodeelim.symmetry.detection import describe_symmetry
from nodeelim.symmetry.lower_bounds import lower_bound


def verify(
    rule: Rule | Source,
    domain: DomainLike | None = None,
    degree: int | None = None,
    *,
    weights: Source | None = None,
    weight: str | None = None,
    coordinates: str | None = None,
    cell: str | None = None,
    digits: int | None = None,
) -> Report:
    """Measure the degree of a rule from any source, and locate its errors.

    The domain, the cell and the layout are inferred from the numbers unless you give them.

    Parameters
    ----------
    rule : Rule, str, Path or array_like
        A file may hold JSON, npz, CSV or plain columns. An array holds the nodes as its rows or
        as its columns, and also the weights unless `weights` is given.
    domain : str or dict, optional
        As for `build`.
    degree : int, optional
        The claimed degree. The check fails if the rule does not reach it.
    weights : str, Path or array_like, optional
        The weights, if `rule` has only the nodes.
    weight : {"first", "last"}, optional
        The column of the weights.
    coordinates : {"cartesian", "barycentric"}, optional
        The type of the coordinates.
    cell : str, optional
        The reference cell on which the nodes lie, such as "paper", "unit" or "biunit".
    digits : int, optional
        The check fails if fewer digits are correct.

    Returns
    -------
    Report
        `ok` says whether no fault was found, `degree` is the degree reached, and `findings` lists
        the faults. Print it for a summary; the manual describes every field.

    Examples
    --------
    >>> report = nodeelim.verify(nodeelim.get("T2", 5), degree=6)
    >>> report.ok, report.degree, report.findings[0].kind
    (False, 5, 'below-label')
    >>> report = nodeelim.verify([-(3**-0.5), 3**-0.5], weights=[1, 1])
    >>> report.ok, report.domain, report.degree
    (True, 'C1', 3)
    """
    claimed = None if digits is None else whole_number("digits", digits, 1, MAX_DIGITS)
    subject = interpret(rule, weights, domain, degree, weight, coordinates, cell)
    if claimed is not None:
        subject = replace(subject, digits=claimed)
    report = _examine(subject, *identify(subject))
    if subject.may_be_truncated and not report.ok:
        raise truncation_error(subject)
    return report


def _examine(subject: Subject, found: Accuracy, diagnosis: Diagnosis) -> Report:
    domain = subject.domain
    rounding = subject.rounding
    weights = subject.table[:, -1].astype(float)
    description, total = subject.nearest_sum()
    degree, findings, repair, is_explained = diagnosis
    if subject.contradiction:
        findings.insert(0, Finding("contradiction", subject.contradiction))
    inferred = list(subject.inferred)
    if len(subject.sums) > 1 and degree >= 0:
        inferred.append(f"the weights sum to {description}")
    if found.exhausted:
        inferred.append(f"the check stopped at its limit, so the degree is at least {degree}")
    elif found.too_few_digits:
        inferred.append(f"the degree is at least {degree}; more digits might show a higher one")

    nodes = local_nodes(domain, subject.table).clip(-1e100, 1e100)
    distances = domain.distance(nodes)
    # A node printed as 0.333, 0.667 was meant to be on the face.
    on_face = (
        1e-15 if domain.frame or rounding.digits <= 4 else max(1e-15, 4 * min(rounding.node, 1e-7))
    )
    findings += check_nodes(subject, nodes, distances, on_face)

    expected = degree if subject.label is None else subject.label
    residual = found.residual(expected if subject.is_rule_file and degree >= expected else degree)
    if subject.space == ELEMENT and subject.label is not None and degree >= subject.label:
        _check_element_space(subject, subject.label, residual, findings, inferred)
    valid = (
        0 <= expected <= degree
        and not findings
        and meets_standard(domain, nodes, weights, residual)
    )
    digits = found.digits(degree) if degree >= 0 else None
    if not findings and subject.is_rule_file and not (valid or _is_gauss_rule(subject, degree)):
        findings.append(
            Finding(
                "not-valid",
                f"a rule file needs a residual below {RESIDUAL:.0e} and a distance of {MARGIN:.0e} "
                f"to the boundary; this one has {residual:.1e} and {distances.min():.1e}",
            )
        )
    if (
        subject.digits
        and digits is not None
        and digits < subject.digits - (subject.digits == DOUBLE_DIGITS)
    ):
        findings.append(Finding("digits", f"about {digits} digits are right, not {subject.digits}"))

    # Without a claimed degree, too many nodes are a finding.
    is_claimed = subject.label is not None and not (is_explained or subject.is_rule_file)
    excess = describe_excess(subject, found, degree) if is_claimed else ""
    warning = f"{excess}. If a higher degree was meant, the table has a fault"
    published = published_counts().get((get_catalog_name(domain), degree))
    tolerance = min(max(1e-10, 20 * rounding.node), 1e-3)
    has_a_bound = degree >= 0 and domain.shape is None
    return Report(
        domain=domain.name,
        nodes=len(weights),
        degree=degree,
        label=subject.label,
        digits=digits,
        residual=residual,
        residual_by_degree=found.errors,
        positive=bool(weights.min() > 0),
        interior=bool(distances.min() > on_face),
        least_weight=float(weights.min()),
        least_distance=float(distances.min()),
        valid=valid,
        symmetry=describe_symmetry(domain, nodes, weights / float(total), tolerance),
        n_opt=domain.n_opt(degree) if degree >= 0 else None,
        best_known=published.best_known if published else None,
        best_known_source=published.source if published else None,
        inferred=inferred,
        findings=findings,
        repair=repair,
        warnings=[warning] if excess else [],
        lower_bound=lower_bound(domain, degree) if has_a_bound else None,
    )


def _is_gauss_rule(subject: Subject, degree: int) -> bool:
    """Whether the table is the Gauss-Legendre rule, to one ulp of each column's largest entry.

    Above about 400 nodes, rounding this rule to doubles gives a residual beyond RESIDUAL.
    """
    if subject.domain.name != "C1" or degree != 2 * len(subject.table) - 1:
        return False
    exact = np.column_stack(make_gauss_rule(len(subject.table))).astype(float)
    errors = abs(subject.table.astype(float) - exact)
    return bool((errors <= np.spacing(exact.max(axis=0))).all())


def _check_element_space(
    subject: Subject, degree: int, residual: float, findings: list[Finding], inferred: list[str]
) -> None:
    """Check the space "element" for a rule that has the total degree, and append the outcome."""
    check_space(subject.domain, ELEMENT)
    table = subject.scaled(subject.nearest_sum()[1])
    try:
        error = measure_element_residual(subject.domain, table, degree)
    except InputError as limit:
        inferred.append(f"only the total degree was checked: {limit}")
        return
    if error <= max(RESIDUAL, 100 * residual):
        inferred.append(f"degree {degree} also holds in the space element")
    else:
        text = (
            f"the rule claims degree {degree} in the space element, but has only that total degree"
        )
        findings.append(Finding("below-label", text))
