"""The files of a run, given its settings. The workflow makes them, and the audit asks for them."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from nodeelim.replication import filenames
from nodeelim.replication.cases import cases_of, is_small, with_starts
from nodeelim.replication.design import DRAWN_DEGREES, SYMMETRIC_CASE
from nodeelim.replication.filenames import OWN_VARIANTS, PERTURBED, SOLVER, rule_file
from nodeelim.replication.integrands import Sampling
from nodeelim.replication.results import PAPER_ERRORS, RESULTS, errors_of
from nodeelim.replication.stored.cache import (
    Entry,
    as_printed_entry,
    rounding_entry,
    rule_entry,
    study_entry,
)

#: Tables 1-4 in the paper's own form, and the domain of each.
PAPER_TABLES = {"table1": "T2", "table2": "T3", "table3": "T4", "table4": "T2xT2"}
#: The report's tables, beside one table of counts for each domain.
REPORT_TABLES = ("numbers", "excess", "claims", "iterations", "variants", "ratios", "touching")
#: The sources of the tables, beside the declared results.
TABLE_SOURCES = ("all_errors", "proofs", "authors", "study", "as_printed", "rounding", "seeds")
PAPER_SOURCE = "paper/tables-and-figures.tex"
REPORT_SOURCE = "paper/report.tex"


class Drawing(NamedTuple):
    """A figure. The function `data` of its module in figures/ gets the value of each source, and
    then the arguments."""

    module: str
    sources: tuple[str, ...]
    arguments: tuple[str, ...] = ()


def solver_label(settings: Mapping[str, Any]) -> str:
    """The label of the rules in results/rules/."""
    return "catalogue" if settings["rules"] == "catalog" else "our solver"


def table_files(names: Iterable[str]) -> list[str]:
    return [f"paper/tables/{name}.tex" for name in names]


def figure_files(names: Iterable[str], kinds: Iterable[str] = ("pdf", "png")) -> list[str]:
    return [f"figures/{name}.{kind}" for name in names for kind in kinds]


class Contents:
    """`settings` are those that a manifest records."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.settings = settings
        self.sampling = Sampling(*(settings[k] for k in ("samples", "study_seed", "half_width")))
        self.domains = list(settings["degrees"])
        #: The cases of our solver, of the paper's method, and of the study of its variants.
        self.cases = cases_of(settings["degrees"])
        self.replicated_cases = with_starts(self.cases)
        self.study_cases = cases_of(settings["variant_degrees"])
        self.small_cases = list(filter(is_small, self.replicated_cases))
        self.drawn_cases = [("T2", p) for p in DRAWN_DEGREES if ("T2", p) in self.replicated_cases]

        has_symmetric_case = SYMMETRIC_CASE in self.replicated_cases
        self.perturbed_rules = [rule_file(PERTURBED, SYMMETRIC_CASE)] if has_symmetric_case else []
        own_variants = [OWN_VARIANTS] if settings["own_variants"] else []
        self.own_study_files = [f"{name}.csv" for name in own_variants]

        #: The domains of each integrand.
        self.integrands: dict[str, list[str]] = settings["integrands"]
        errors = [errors_of(name) for name in self.integrands]
        self.results = RESULTS | {result.name: result for result in errors}
        self.report_tables = [*self.domains, *REPORT_TABLES, *own_variants]
        self.table_sources = [*RESULTS, *TABLE_SOURCES]
        self.paper_figures = self._list_paper_figures()
        self.report_figures = self._list_report_figures()
        self.figures = self.paper_figures | self.report_figures

    def _list_paper_figures(self) -> dict[str, Drawing]:
        drawings = {"figure1": Drawing("scheme", ())}
        drawings["figure2"] = Drawing("triangles", ("drawn_triangles",))
        for number, domain in enumerate(PAPER_TABLES.values(), start=3):
            arguments = domain, self.settings["error"]
            drawings[f"figure{number}"] = Drawing("errors", (PAPER_ERRORS.name,), arguments)
        return drawings

    def _list_report_figures(self) -> dict[str, Drawing]:
        drawings = {}
        for integrand, domains in self.integrands.items():
            name = errors_of(integrand).name
            for domain in domains:
                arguments = domain, self.settings["error"], solver_label(self.settings)
                drawings[f"{name}_{domain}"] = Drawing("errors", (name,), arguments)
        drawings["triangles"] = Drawing("triangles", ("drawn_triangles", "perturbed_rules"))
        drawings["records"] = Drawing("records", ("records",))
        drawings["blocks"] = Drawing("blocks", ("blocks",))
        if self.own_study_files:
            drawings[OWN_VARIANTS] = Drawing("comparison", ("own_study",))
        return drawings

    @cached_property
    def entries(self) -> list[Entry]:
        """The run's entries of the cache."""
        rules = map(rule_entry, self.replicated_cases)
        studies = map(study_entry, self.study_cases)
        small = self.small_cases
        return [*rules, *studies, as_printed_entry(small), rounding_entry(small)]

    # The names below are relative to the folder that holds results/.

    def list_results(self) -> list[str]:
        """The files of results/ that jobs of the workflow declare."""
        names = [rule_file(SOLVER, case) for case in self.cases]
        names += [name for entry in self.entries for name in entry.files]
        names += ["proofs.csv", filenames.REPLICATED_PROOFS_FILE, filenames.AUTHORS_FILE]
        names += [filenames.SEEDS_FILE, *self.perturbed_rules, *self.own_study_files]
        names += [result.file for result in self.results.values()]
        return [f"results/{name}" for name in names]

    def list_tables(self) -> list[str]:
        return table_files([*PAPER_TABLES, *self.report_tables])

    def list_files(self) -> list[str]:
        """Everything that the manifest lists, apart from the index of the cache."""
        drawn = [*self.list_tables(), *figure_files(self.figures)]
        return [*self.list_results(), *drawn, PAPER_SOURCE, REPORT_SOURCE]

    def list_parts(self, source: str) -> list[str]:
        """The files that go into the PDF of PAPER_SOURCE or of REPORT_SOURCE."""
        if source == PAPER_SOURCE:
            return [source, *table_files(PAPER_TABLES), *figure_files(self.paper_figures, ["pdf"])]
        figures = figure_files(self.report_figures, ["pdf"])
        return [source, *table_files(self.report_tables), *figures]
