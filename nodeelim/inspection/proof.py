"""`prove`: apply the existence theorem to a rule in a user's file or arrays."""

from dataclasses import asdict, dataclass, field
from decimal import Decimal, localcontext
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains import DomainLike
from nodeelim.domains.product import Product
from nodeelim.exact.proving import enclose, read_group_hint, require_provable
from nodeelim.exact.trusted import NotProvedError, distance
from nodeelim.exact.trusted.guess import Proposition
from nodeelim.inspection.diagnosis import Finding
from nodeelim.inspection.interpretation import identify, interpret
from nodeelim.readers.rule_files import Source
from nodeelim.readers.subject import Subject
from nodeelim.rules.cells import LOSSLESS, reference_cell
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import ELEMENT


@dataclass(frozen=True)
class Proof:
    """What `prove` found. docs/verify.md describes the fields."""

    proved: bool
    domain: str
    degree: int
    nodes: int
    radius: float | None = None
    symmetry: str | None = None
    generators: str | None = None
    equations: int | None = None
    reason: str | None = None
    inferred: list[str] = field(default_factory=list)

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return asdict(self)

    def __str__(self) -> str:
        rule = f"rule of degree {self.degree} with {self.nodes} nodes on {self.domain}"
        rows = [("inferred", text) for text in self.inferred]
        if self.proved:
            rows += [
                ("symmetry", f"{self.symmetry}, which leaves {self.equations} equations"),
                ("proved", f"within {self.radius:.1e} of these numbers lies an exact {rule},"),
                ("", "with positive weights and distinct, strictly interior nodes"),
            ]
        else:
            rows += [
                ("not proved", f"{self.reason}"),
                ("", f"This does not say whether an exact {rule} exists."),
            ]
        return "\n".join(f"{name:<15} {text}" for name, text in rows)


def prove(
    rule: Rule | Source,
    domain: DomainLike | None = None,
    degree: int | None = None,
    *,
    weights: Source | None = None,
    weight: str | None = None,
    coordinates: str | None = None,
    cell: str | None = None,
) -> Proof:
    """Try to prove that an exact rule exists close to the given one.

    The exact rule has the same number of nodes, all distinct and strictly interior, and positive
    weights. The proof is a contraction argument in interval arithmetic. A failure does not show
    that no such rule exists.

    Parameters
    ----------
    rule : Rule, str, Path or array_like
        A file or an array is read as by `verify`.
    domain : str, optional
        A named domain. Shapes and measures are not supported.
    degree : int, optional
        By default the one that the file claims, or else the one that it reaches. A rule with far
        more nodes than that degree needs is proved only if you give the degree.
    weights : str, Path or array_like, optional
        The weights, if `rule` has only the nodes.
    weight : {"first", "last"}, optional
        The column of the weights.
    coordinates : {"cartesian", "barycentric"}, optional
        The type of the coordinates.
    cell : str, optional
        The reference cell on which the nodes lie, such as "paper", "unit" or "biunit".

    Returns
    -------
    Proof
        If `proved`, no coordinate or weight is farther than `radius` from the exact rule's.
        Otherwise `reason` says what failed. The manual describes every field.

    Examples
    --------
    >>> proof = nodeelim.prove(nodeelim.get("T2", 5))
    >>> proof.proved, proof.radius < 1e-15
    (True, True)
    """
    subject = interpret(rule, weights, domain, degree, weight, coordinates, cell)
    region = subject.domain
    count = len(subject.table)
    require_provable(region, subject.label or 0, count)
    degree = subject.label
    faults: list[Finding] = []
    if degree is None:
        degree, faults, _, is_explained = identify(subject)[1]
        if not is_explained:  # a rule with few correct digits may still lie next to an exact one
            faults = [fault for fault in faults if fault.kind != "inaccurate"]
    inferred = list(subject.inferred)
    if subject.space == ELEMENT:
        inferred.append("the proof is about the total degree, not the larger space 'element'")
    facts: dict[str, Any] = {"domain": region.name, "nodes": count, "inferred": inferred}
    if subject.contradiction:
        return Proof(False, degree=degree, reason=subject.contradiction, **facts)
    if faults:
        return Proof(False, degree=degree, reason=faults[0].text, **facts)
    table = subject.scaled(subject.nearest_sum()[1])
    try:
        hint = read_group_hint(rule.provenance if isinstance(rule, Rule) else {}, region)
        existence = enclose(Proposition(region, degree, count), table, hint)
        radius = _radius(subject, existence.balls)
    except NotProvedError as failure:
        return Proof(False, degree=degree, reason=str(failure), **facts)
    group = existence.group
    facts |= {"symmetry": group.name, "generators": group.spec, "equations": existence.equations}
    return Proof(True, degree=degree, radius=radius, **facts)


def _radius(subject: Subject, balls: Array) -> float:
    """Bound the distance from the exact rule in `balls` to the file's numbers, in the file's scale.

    The bound holds for the numbers as printed and, up to 17 digits, for the nearest doubles.
    """
    layout = subject.layout
    domain = subject.domain
    total = subject.nearest_sum()[1]
    matrix, offset, *_ = reference_cell(domain, layout.cell)
    if layout.barycentric and isinstance(domain, Product):
        matrix, offset = (x.astype(int).astype(object) for x in (domain.normals, domain.offsets))
    printed = layout.sheet.values if subject.printed is None else subject.printed
    doubles = np.frompyfunc(lambda number: Decimal(float(number)), 1, 1)(printed)
    columns = [*np.delete(range(printed.shape[1]), layout.weight_column), layout.weight_column]
    firsts, sizes = np.unique(layout.owners, return_index=True, return_counts=True)[1:]

    radii = []
    for numbers in [printed] if subject.rounding.beyond_double else [printed, doubles]:
        with localcontext(LOSSLESS):
            totals = total * (sizes if layout.weight_of == "orbit" else sizes**0).astype(object)
            rows = layout.sheet.fill_dependent(numbers)[:, columns]
            radii.append(distance.radius(balls[firsts], matrix, offset, totals, rows))
            if layout.expansion is not None:  # a row represents all nodes of its orbit
                table = layout.table(numbers)
                implied = np.column_stack([table[:, :-1] @ matrix.T + offset, table[:, -1]])
                totals = np.full(len(balls), total)
                radii.append(distance.radius(balls, matrix, offset, totals, implied))
    return max(radii)
