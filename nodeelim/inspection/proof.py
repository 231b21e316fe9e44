"""`prove`: the existence theorem for a rule as a user has it."""

from dataclasses import asdict, dataclass, field
from decimal import ROUND_CEILING, Context
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.files import PathLike
from nodeelim.domains import DomainLike
from nodeelim.domains.product import Product
from nodeelim.exact.numbers import precision, to_arb
from nodeelim.exact.proving import built_under, enclose, require_provable
from nodeelim.exact.trusted import NotProvedError
from nodeelim.exact.trusted.theorem import distance_bound
from nodeelim.inspection.accuracy import accuracy_of
from nodeelim.inspection.diagnosis import Finding, diagnose
from nodeelim.inspection.interpretation import interpret
from nodeelim.inspection.reading.source import Source
from nodeelim.rules.cells import reference_cell
from nodeelim.rules.rule import Rule

DIGITS = 150  # of the change to the file's coordinates
CONVERSION_ERROR = 1e-110  # covers that of a fraction, a volume and a root of 3


@dataclass(frozen=True)
class Proof:
    """The fields are described in docs/verify.md."""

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
    rule: Rule | PathLike,
    domain: DomainLike | None = None,
    degree: int | None = None,
    *,
    weights: PathLike | None = None,
    weight: str | None = None,
    coordinates: str | None = None,
    cell: str | None = None,
) -> Proof:
    """Try to prove that an exact rule lies next to a rule or a file, which is read as by `verify`.

    The degree is the one given; else the one that the file claims; else the one that it reaches.
    """
    source = interpret(rule, weights, domain, degree, weight, coordinates, cell)
    region, count = source.domain, len(source.table)
    require_provable(region, source.label or 0, count)
    degree = source.label
    faults: list[Finding] = []
    if degree is None:
        degree, faults, _ = diagnose(source, accuracy_of(source))
    facts: dict[str, Any] = {"domain": region.name, "nodes": count, "inferred": source.inferred}
    if degree < 0 or (faults and faults[0].kind != "inaccurate"):
        return Proof(False, degree=degree, reason=faults[0].text, **facts)
    table = source.scaled(source.nearest_sum()[1])
    try:
        existence = enclose(
            region,
            degree,
            table,
            built_under(rule.provenance if isinstance(rule, Rule) else {}, region),
        )
        radius = _radius(source, existence.balls)
    except NotProvedError as failure:
        return Proof(False, degree=degree, reason=str(failure), **facts)
    group = existence.group
    facts |= {"symmetry": group.name, "generators": group.spec, "equations": existence.equations}
    return Proof(True, degree=degree, radius=radius, **facts)


def _radius(source: Source, balls: Array) -> float:
    """A bound, rounded up to two digits, in the coordinates and the scale of the file itself."""
    layout, domain = source.layout, source.domain
    written = layout.sheet.completed(layout.sheet.values)
    order = [*np.delete(range(written.shape[1]), layout.weight_column), layout.weight_column]

    def as_written(nodes: Array, weights: Array) -> Array:
        if layout.barycentric and isinstance(domain, Product):
            return np.column_stack([domain.barycentric(nodes), weights])
        cell = reference_cell(domain, layout.cell)
        return np.column_stack([nodes @ to_arb(cell.matrix.T) + to_arb(cell.offset), weights])

    with precision(DIGITS):
        exact = as_written(balls[:, :-1], balls[:, -1] * to_arb(source.nearest_sum()[1]))
        bound = 0.0
        if layout.expansion is not None:  # the nodes that the rows imply, then the rows themselves
            implied = to_arb(layout.table(layout.sheet.values))
            gaps = exact - as_written(implied[:, :-1], implied[:, -1])
            bound = distance_bound(gaps, np.zeros(gaps.shape, dtype=object))
            exact = exact[np.unique(layout.owners, return_index=True)[1]]
            if layout.weight_of == "orbit":
                exact[:, -1] *= layout.expansion.sizes.astype(object)
        bound = max(bound, distance_bound(exact, written[:, order]))
    # The bound holds for the decimal text, and for the doubles that a program reads it as.
    doubles = 0 if source.rounding.beyond_double else np.spacing(abs(layout.sheet.floats).max()) / 2
    total = np.nextafter(bound + doubles + CONVERSION_ERROR, np.inf) * (1 + 1e-15)
    return float(Context(2, ROUND_CEILING).create_decimal_from_float(float(total)))
