"""Every derived result, declared once. The workflow computes each, and the audit checks it.

A *result* is a file results/<name>.csv that a function computes from its *sources*. A source is
another result, or an entry of `sources.SOURCES`. docs/extending.md shows how to add a result.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import pandas as pd

from nodeelim.common.frames import (
    COUNT,
    FLAG,
    OPTIONAL_COUNT,
    OPTIONAL_FLAG,
    TEXT,
    Column,
    Schema,
    number,
)
from nodeelim.replication.design import PAPERS_INTEGRAND
from nodeelim.replication.schemas import CASE_COLUMNS


@dataclass(frozen=True)
class Result(Schema):
    """`function` is named from the package `nodeelim`. It gets the `arguments`, and then the
    value of each source, and returns a data frame with the `columns`."""

    name: str
    function: str
    sources: tuple[str, ...]
    columns: Mapping[str, Column]
    arguments: tuple[str, ...] = ()

    @property
    def file(self) -> str:
        return f"{self.name}.csv"

    def compute(self, data: Mapping[str, Any]) -> pd.DataFrame:
        """The result, given the value of each source by its name."""
        module, _, name = self.function.rpartition(".")
        function = getattr(import_module(f"nodeelim.{module}"), name)
        return self.typed(function(*self.arguments, *(data[source] for source in self.sources)))


#: By name: the results of every run, apart from those of `errors_of`.
RESULTS: dict[str, Result] = {}


def declare(result: Result) -> Result:
    """Make a result part of every run."""
    RESULTS[result.name] = result
    return result


# ruff: noqa: C408
# fmt: off
REPLICATED = declare(Result(
    name="replicated",
    function="replication.analysis.replicated.replicated",
    sources=("replicated_rules", "replicated_proofs"),
    columns=dict(
        **CASE_COLUMNS, equations=COUNT, candidates=COUNT, start=COUNT, nodes=COUNT,
        published=COUNT, proved=FLAG,
    ),
))
RECORDS = declare(Result(
    name="records",
    function="catalog.standings.standings",
    sources=(),
    columns=dict(
        symmetry=TEXT, **CASE_COLUMNS, nodes=COUNT, proved=FLAG, rule_degree=COUNT, method=TEXT,
        route=TEXT, best_known=OPTIONAL_COUNT, source=TEXT, rivals=TEXT,
        paper=OPTIONAL_COUNT, lower_bound=COUNT, minimal=FLAG,
    ),
))
NODE_COUNTS = declare(Result(
    name="counts",
    function="replication.analysis.counts.counts",
    sources=("solver_rules", "replicated", "records"),
    columns=dict(
        **CASE_COLUMNS, n_tp=COUNT, n_opt=COUNT, n_elim=COUNT, method=TEXT, symmetry=TEXT,
        published=OPTIONAL_COUNT, best_known=OPTIONAL_COUNT, catalog=OPTIONAL_COUNT,
        catalog_symmetry=TEXT, catalog_proved=OPTIONAL_FLAG, replicated=OPTIONAL_COUNT,
    ),
))
ITERATIONS = declare(Result(
    name="iterations",
    function="replication.analysis.iterations.iterations",
    sources=("replicated_rules",),
    columns=dict(
        equations=TEXT, test=TEXT, stage=TEXT, solves=COUNT, median=number("g"),
        percent_in_range=COUNT, most=COUNT,
    ),
))
BLOCKS = declare(Result(
    name="blocks",
    function="replication.analysis.blocks.blocks",
    sources=("replicated_rules", "sampling"),
    columns=dict(
        degree=COUNT, rule=TEXT, block=COUNT, squared_error=number(".5f"),
        integrand_share=number(".5f"), correlation=number(".5f"), first_term=number(".3f"),
    ),
))
LENGTHS = declare(Result(
    name="lengths",
    function="replication.analysis.lengths.lengths",
    sources=("replicated_rules",),
    columns=dict(**CASE_COLUMNS, tensor=number(".4f"), replicated=number(".4f")),
))
ORIENTATIONS = declare(Result(
    name="orientations",
    function="replication.analysis.orientations.orientations",
    sources=("replicated_rules", "sampling"),
    columns=dict(
        **CASE_COLUMNS, rule=TEXT, orientations=COUNT, as_given=number(".3e"), least=number(".3e"),
        median=number(".3e"), most=number(".3e"),
    ),
))
TOUCHING = declare(Result(
    name="touching",
    function="replication.analysis.touching.touching",
    sources=("sampling",),
    columns=dict(
        contact=TEXT, kernel=TEXT, rule=TEXT, size=TEXT, nodes=COUNT, relative=number(".2e"),
    ),
))
CLAIMS = declare(Result(
    name="claims",
    function="replication.claims.judge_claims",
    sources=("replicated_rules", "replicated", "study", "errors"),
    columns=dict(
        id=TEXT, subject=TEXT, claim=TEXT, published=TEXT, ours=TEXT, verdict=TEXT, reason=TEXT,
        sensitive_to=TEXT, value=number(".3g"), starts=OPTIONAL_COUNT,
        starts_met=OPTIONAL_COUNT,
    ),
))
FINDINGS = declare(Result(
    name="findings",
    function="replication.analysis.findings.findings",
    sources=("study", "all_errors", "own_study", "lengths"),
    columns=dict(
        id=TEXT, measure=TEXT,
        **dict.fromkeys(("paper", "value", "difference", "low", "high"), number()),
        verdict=TEXT, degrees=TEXT,
    ),
))
# `errors_of` gives the same for each further integrand.
ERRORS = Result(
    name="errors",
    function="replication.analysis.errors.error_study",
    arguments=(PAPERS_INTEGRAND,),
    sources=("solver_rules", "replicated_rules", "authors", "sampling"),
    columns=dict(**CASE_COLUMNS, rule=TEXT, nodes=COUNT, absolute=number(), relative=number()),
)
PAPER_ERRORS = declare(replace(
    ERRORS,
    name="paper_errors",
    function="replication.analysis.errors.paper_errors",
    sources=("replicated_rules", "sampling"),
))
# fmt: on


def errors_of(integrand: str) -> Result:
    """The error study on one family of integrands, by its name in `design.INTEGRANDS`."""
    if integrand == PAPERS_INTEGRAND:
        return ERRORS
    return replace(ERRORS, name=f"errors-{integrand}", arguments=(integrand,))
