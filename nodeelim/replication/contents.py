"""The files of a run, given its settings. The workflow makes them; the audit asks for them.

Names are relative to results/ unless a function says otherwise.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from nodeelim.domains import as_domain
from nodeelim.domains.base import lifted_parts
from nodeelim.replication.design import DRAWN_DEGREES, PAPERS_INTEGRAND, STUDY_CASES, Case
from nodeelim.replication.printed import paper_cases

STORED = "replication"
PROOFS, MADE, AUTHORS = (f"{STORED}/{name}.csv" for name in ("proofs", "made", "authors"))
DATA = (
    "counts", "proofs", "replicated", "rebuilt", "iterations", "claims", "findings", "records",
    "blocks", "orientations",
)  # fmt: skip
OTHER_TABLES = (
    "numbers", "excess", "claims", "iterations", "alternatives", "choices", "ratios",
    "orientations", "hardware",
)  # fmt: skip
OWN_VARIANTS = "own_variants"  # the name of their data, their table and their figure


class Drawing(NamedTuple):
    """A figure: the module of `figures` that draws it, and what its `data` is given."""

    module: str
    sources: list[str]
    arguments: tuple[str, ...] = ()


def cases_of(degrees: Mapping[str, Sequence[int]]) -> list[Case]:
    return [(domain, degree) for domain, listed in degrees.items() for degree in listed]


def equations(case: Case) -> int:
    return as_domain(case[0]).equations(case[1])


def lifted(case: Case) -> list[Case]:
    """The cases whose rules make Section 4's start."""
    return [(part, case[1]) for part in lifted_parts(as_domain(case[0]))]


def stored_starts(case: Case) -> list[Case]:
    """Those of them that are in Tables 1-4. A build makes the others itself."""
    return [start for start in lifted(case) if start in paper_cases()]


def rule_file(family: str, case: Case) -> str:
    return f"{family}/{case[0]}/{case[1]}.json"


def study_file(case: Case) -> str:
    return f"{STORED}/variants/{case[0]}/{case[1]}.csv"


def errors_name(integrand: str) -> str:
    """Of an integrand's data, and the stem of its figures."""
    return "errors" if integrand == PAPERS_INTEGRAND else f"errors-{integrand}"


def maker_of(settings: Mapping[str, Any]) -> str:
    """What gave the run its own rules, for a label."""
    return "catalogue" if settings["rules"] == "catalog" else f"method {settings['method']}"


class Contents:
    """`settings` are those of a manifest. The stored results are those found in `results`.

    The data, tables and figures named in `without` are left out, as an earlier release did.
    """

    def __init__(
        self, settings: Mapping[str, Any], results: Path, without: Sequence[str] = ()
    ) -> None:
        def held(name: str) -> bool:
            return (results / name).is_file()

        self.settings = settings
        self.cases = cases_of(settings["degrees"])
        self.domains = list(settings["degrees"])
        self.lifts = settings["rules"] == "build" and (
            settings["symmetry"] == "none" or settings["method"] == "paper"
        )
        self.built = list(self.cases)
        for case in self.built if self.lifts else []:
            self.built += [start for start in lifted(case) if start not in self.built]

        self.stored_cases = [case for case in paper_cases() if held(rule_file(STORED, case))]
        self.stored_rules = [rule_file(STORED, case) for case in self.stored_cases]
        self.study_files = list(filter(held, map(study_file, STUDY_CASES)))
        self.stored_files = [*self.stored_rules, *self.study_files]
        self.stored_files += filter(held, (PROOFS, MADE, AUTHORS))

        self.integrands: dict[str, list[str]] = settings["integrands"]  # and their domains
        self.own_variants: list[str] = settings["own_variants"]
        own = [OWN_VARIANTS] * bool(self.own_variants)
        data = *DATA, *map(errors_name, self.integrands), *own
        self.data = {name: f"{name}.csv" for name in data if name not in without}
        self.tables = [name for name in (*self.domains, *OTHER_TABLES, *own) if name not in without]
        self.figures = {
            f"{errors_name(name)}_{d}": Drawing(
                "errors", [self.data[errors_name(name)]], (d, maker_of(settings))
            )
            for name, domains in self.integrands.items()
            for d in domains
        }
        self.figures |= {
            "triangles": Drawing("triangles", self._drawn_triangles()),
            "scheme": Drawing("scheme", []),
            "records": Drawing("records", [self.data["records"]]),
        }
        if "blocks" in self.data:
            self.figures["blocks"] = Drawing("blocks", [self.data["blocks"]])
        self.figures |= {name: Drawing("comparison", [self.data[name]]) for name in own}
        #: What the tables are set from.
        self.typeset_data = self.data | {Path(n).stem: n for n in (MADE, AUTHORS) if held(n)}

    def made_files(self) -> list[str]:
        """What the run computes and its manifest lists, relative to the run's root."""
        return [
            *(f"results/{rule_file('rules', case)}" for case in self.built),
            *(f"results/{name}" for name in self.data.values()),
            *(f"paper/tables/{name}.tex" for name in self.tables),
            *(f"figures/{name}.{kind}" for name in self.figures for kind in ("pdf", "png")),
        ]

    def report_parts(self) -> list[str]:
        """Those of `made_files` that go into the PDF."""
        return [name for name in self.made_files() if name.endswith((".tex", ".pdf"))]

    def _drawn_triangles(self) -> list[str]:
        """The replicated rules or, for want of one, the run's own."""
        cases = [("T2", degree) for degree in DRAWN_DEGREES]
        held = [case for case in cases if case in (*self.stored_cases, *self.built)]
        return [rule_file(STORED if case in self.stored_cases else "rules", case) for case in held]
