"""Check a rule, ours or anyone's."""

from dataclasses import replace

from nodeelim.catalog.best_known import published_counts
from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike
from nodeelim.common.limits import MAX_DIGITS, MAX_NODES, checked_degree, whole_number
from nodeelim.domains import DomainLike, as_domain
from nodeelim.exact.moments import DOUBLE_DIGITS, local_nodes, require_checkable
from nodeelim.exact.validity import MARGIN, RESIDUAL, meets_standard
from nodeelim.inspection import diagnosis
from nodeelim.inspection.accuracy import Accuracy, measure
from nodeelim.inspection.diagnosis import Finding
from nodeelim.inspection.reading.layout import Known
from nodeelim.inspection.reading.source import CUT_SHORT, Source, from_rule, read_source
from nodeelim.inspection.report import Report
from nodeelim.rules.cells import cell_kind
from nodeelim.rules.rule import Rule
from nodeelim.symmetry.detection import describe_symmetry

WEIGHT_COLUMNS = {None: None, "first": 0, "last": -1}
COORDINATES = {None: None, "cartesian": False, "barycentric": True}


def verify(
    rule: Rule | PathLike,
    domain: DomainLike | None = None,
    degree: int | None = None,
    *,
    weight: str | None = None,
    coordinates: str | None = None,
    cell: str | None = None,
    digits: int | None = None,
) -> Report:
    """Report on a rule, or on a file: our JSON or npz, CSV, or plain columns.

    `degree` and `digits` are claims to test. `domain`, `weight` ("first" or "last"),
    `coordinates` ("cartesian" or "barycentric") and `cell` say how to read a table; where they
    are None they are inferred.
    """
    if weight not in WEIGHT_COLUMNS or coordinates not in COORDINATES:
        raise InputError('weight is "first" or "last"; coordinates is "cartesian" or "barycentric"')
    label = None if degree is None else checked_degree(degree)
    claimed = None if digits is None else whole_number("digits", digits, 1, MAX_DIGITS)
    known = Known(
        None if domain is None else as_domain(domain),
        WEIGHT_COLUMNS[weight],
        COORDINATES[coordinates],
        None if cell is None else cell_kind(cell),
    )
    source = from_rule(rule) if isinstance(rule, Rule) else read_source(rule, known)
    if known.domain is not None and known.domain.name != source.domain.name:
        raise InputError(f"the rule says it is on {source.domain.name}, not {known.domain.name}")
    if len(source.table) > MAX_NODES:
        raise InputError(f"the rule has {len(source.table)} nodes; the limit is {MAX_NODES}")
    source = replace(
        source, label=source.label if label is None else label, digits=claimed or source.digits
    )
    require_checkable(source.domain, source.label or 1, len(source.table), source.rounding.digits)
    report = _examine(source)
    if source.may_be_cut and not report.ok:
        raise InputError(f"{rule}, {source.place(-1)}: {CUT_SHORT}")
    return report


def _examine(source: Source) -> Report:
    domain, rounding = source.domain, source.rounding
    weights = source.table[:, -1].astype(float)
    description, total = min(
        source.sums.items(), key=lambda item: abs(weights.sum() - item[1]) / item[1]
    )
    found = measure(domain, source.scaled(total), rounding, source.label)
    degree, findings = _degree_and_faults(source, total, found)
    inferred = list(source.inferred)
    if len(source.sums) > 1 and degree >= 0:
        inferred.append(f"the weights sum to {description}")
    if found.exhausted:
        inferred.append(f"the check stopped at its limit, so the degree is at least {degree}")

    nodes = local_nodes(domain, source.table).clip(-1e100, 1e100)
    distances = domain.distance(nodes)
    # A node printed as 0.333, 0.667 was meant to be on the face.
    on_face = (
        1e-15 if domain.frame or rounding.digits <= 4 else max(1e-15, 4 * min(rounding.node, 1e-7))
    )
    findings += diagnosis.sign_and_place(source, weights, distances, on_face)

    promised = degree if source.label is None else source.label
    residual = found.residual(promised if source.is_rule_file and degree >= promised else degree)
    valid = 0 <= promised <= degree and meets_standard(weights.min(), distances.min(), residual)
    digits = found.digits(degree, rounding.digits) if degree >= 0 else None
    if not findings and source.is_rule_file and not valid:
        findings.append(
            Finding(
                "not-valid",
                f"a rule file must have a residual below {RESIDUAL:.0e} and its nodes {MARGIN:.0e} "
                f"inside; this one has {residual:.1e} and {distances.min():.1e}",
            )
        )
    if (
        source.digits
        and digits is not None
        and digits < source.digits - (source.digits == DOUBLE_DIGITS)
    ):
        findings.append(Finding("digits", f"about {digits} digits are right, not {source.digits}"))

    published = published_counts().get((domain.name, degree))
    tolerance = min(max(1e-10, 20 * rounding.node), 1e-3)
    return Report(
        domain=domain.name,
        nodes=len(weights),
        degree=degree,
        label=source.label,
        digits=digits,
        residual=residual,
        residual_by_degree=found.errors,
        positive=bool(weights.min() > 0),
        interior=bool(distances.min() > on_face),
        least_weight=float(weights.min()),
        least_distance=float(distances.min()),
        valid=valid,
        symmetry=describe_symmetry(domain, nodes, weights / total, tolerance),
        n_opt=domain.n_opt(degree) if degree >= 0 else None,
        best_known=published.best_known if published else None,
        best_known_source=published.source if published else None,
        inferred=inferred,
        findings=findings,
    )


def _degree_and_faults(source: Source, total: float, found: Accuracy) -> tuple[int, list[Finding]]:
    """The degree to report, and the likeliest cause if it is less than it should be."""
    degree, findings = found.degree, []
    if degree < max(found.rough_degree, 1):
        description, expected = next(iter(source.sums.items()))
        typos = (
            diagnosis.mistyped_weight(source, t, found) for t in {total, *source.sums.values()}
        )
        cause = next(filter(None, typos), None) or diagnosis.wrong_scale(
            source, expected, description
        )
        if cause is not None:
            return degree, [cause]
    if found.rough_degree > degree:
        degree = found.rough_degree
        text = (
            f"degree {degree} holds only to about {found.digits(degree, 16)} digits, though "
            f"{source.rounding.digits} are printed: a typo, or a solver that stopped early"
        )
        findings.append(Finding("inaccurate", text))
    if degree < 0:
        given = source.table[:, -1].astype(float).sum()
        text = f"the weights sum to {given:.15g}, not {total:.15g}; rows may be missing or wrong"
        findings.append(Finding("wrong-sum", text))
    elif source.label is not None and degree < source.label:
        text = f"the rule is labelled degree {source.label}, but reaches only degree {degree}"
        findings.append(Finding("below-label", text))
    return degree, findings
