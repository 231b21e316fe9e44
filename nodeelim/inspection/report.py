"""The report that `verify` returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from nodeelim.inspection.diagnosis import Finding


@dataclass(frozen=True)
class Report:
    """What `verify` found. docs/verify.md describes the fields."""

    domain: str
    nodes: int
    degree: int
    label: int | None
    digits: int | None
    residual: float
    residual_by_degree: list[float]
    positive: bool
    interior: bool
    least_weight: float
    least_distance: float
    valid: bool
    symmetry: str
    n_opt: int | None
    best_known: int | None
    best_known_source: str | None
    inferred: list[str]
    findings: list[Finding]
    repair: dict[str, Any] | None = None
    warnings: list[str] = field(default_factory=list)
    lower_bound: int | None = None

    @property
    def ok(self) -> bool:
        """No fault was found."""
        return not self.findings

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        findings = [finding._asdict() for finding in self.findings]
        return {"ok": self.ok} | asdict(self) | {"findings": findings}

    def __str__(self) -> str:
        reached = f"degree {self.degree}, to about {self.digits} digits"
        known = f", best known {self.best_known} ({self.best_known_source})"
        count = f"{self.nodes}" + (f"; n_opt {self.n_opt}" if self.n_opt else "")
        if self.lower_bound is not None:
            count += f", lower bound {self.lower_bound}"
        errors = [f"{k}: {error:.0e}" for k, error in enumerate(self.residual_by_degree)]
        verdict = "passes, and is valid: exact, positive and interior" if self.valid else "passes"
        if self.warnings:
            verdict = f"passes at degree {self.degree}, but see the warning"
        rows = [
            ("domain", self.domain),
            *(("inferred", text) for text in self.inferred),
            ("reached", reached if self.degree >= 0 else "no degree: not exact for constants"),
            ("residual", f"{self.residual:.1e}; by degree:"),
            *(("", "  ".join(errors[k : k + 6])) for k in range(0, len(errors), 6)),
            ("least weight", f"{self.least_weight:.3e}"),
            ("least distance", f"{self.least_distance:.3e} to a face"),
            ("symmetry", self.symmetry),
            ("nodes", count + (known if self.best_known else "")),
            *(("FAULT", finding.text) for finding in self.findings),
            *(("WARNING", text) for text in self.warnings),
            ("verdict", verdict if self.ok else "fails"),
        ]
        return "\n".join(f"{name:<15} {text}" for name, text in rows)
