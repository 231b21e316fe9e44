"""The runs of `variants` as the files of a run have them."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from nodeelim.domains import as_domain
from nodeelim.replication import design
from nodeelim.replication.cases import Case
from nodeelim.replication.schemas import PRINTED_RUNS, STUDY
from nodeelim.replication.stored.rules import make_rule
from nodeelim.replication.stored.variants import (
    compare_variants,
    find_symmetric_run,
    run_with_starts,
)
from nodeelim.rules.rule import Rule
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import Run


def study_variants(cases: Iterable[Case], names: Iterable[str]) -> pd.DataFrame:
    """A row for each case, each of its perturbed starts, and each of the variants named."""
    variants = {name: design.VARIANTS[name].settings for name in names}
    rows: list[dict[str, Any]] = []
    for case in cases:
        rows += compare_variants(as_domain(case[0]), case[1], variants, design.starts_of(case))
    return STUDY.frame(rows)


def run_reading(cases: Iterable[Case], settings: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each case, from the start of Section 4 under these fields of `Reading`."""
    rows = []
    runs: dict[Case, Run] = {}
    for domain, degree in cases:
        run = run_with_starts(as_domain(domain), degree, Reading(**settings), runs)
        nodes = len(make_rule((domain, degree), run, {}))
        row = {"domain": domain, "degree": degree, "start": nodes + len(run.records)}
        rows.append(row | {"nodes": nodes, "failed_solves": run.tally.failed_solves})
    return PRINTED_RUNS.frame(rows)


def find_symmetric_rule(case: Case) -> Rule:
    """The symmetric triangle rule that the paper's method reaches from a perturbed start."""
    starts = design.starts_of(case)
    number, run = find_symmetric_run(as_domain(case[0]), case[1], starts)
    return make_rule(case, run, {"method": "paper", "seed": starts.seed, "perturbed_start": number})
