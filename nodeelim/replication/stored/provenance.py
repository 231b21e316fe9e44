"""Whether a stored file can have come from the declared method, short of making it again."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

import pandas as pd

from nodeelim.domains.base import Domain
from nodeelim.replication import design
from nodeelim.replication.contents import equations, stored_starts
from nodeelim.replication.design import Case
from nodeelim.replication.printed import paper_cases
from nodeelim.replication.stored.reading import removals
from nodeelim.rules.rule import Rule
from nodeelim.solver.options import Options

LOGS = ("iterations", "monomial_iterations", "failures")


def method_faults(rule: Rule) -> Iterator[str]:
    candidates = design.candidates(equations((rule.domain, rule.degree)))
    options = asdict(Options(method="paper", candidates=candidates))
    declared = {"method": options.pop("method"), "seed": options.pop("seed"), "options": options}
    declared["symmetry"] = {"route": ["none"], "generators": "none", "order": 1}
    for key, value in declared.items():
        if (found := rule.provenance.get(key)) != value:
            yield f"its provenance has the {key} {found}, where the replication declares {value}"


def rule_faults(rule: Rule, stored: Mapping[Case, Rule]) -> Iterator[str]:
    """`stored` has the rules from which this one started."""
    if faults := list(method_faults(rule)):
        yield from faults
        return
    starts = [
        {"domain": name, "degree": degree, "nodes": len(stored[name, degree])}
        for name, degree in stored_starts((rule.domain, rule.degree))
    ]
    if rule.provenance["starts"] != starts:
        yield f"it started from {rule.provenance['starts']}, and not from the stored {starts}"
    log, start = removals(rule), _start_size(rule.region, rule.degree, stored)
    lengths = {len(log[key]) for key in LOGS}
    if lengths != {start - len(rule)}:
        yield (
            f"its removals do not add up: Section 4 starts at {start} nodes, and it has "
            f"{len(rule)} after {' or '.join(map(str, sorted(lengths)))} removals"
        )
    elif rule.provenance["work"]["solves"] <= len(log["failures"]) + sum(log["failures"]):
        yield "its removals do not add up: they take more solves than it records"


def _start_size(domain: Domain, degree: int, stored: Mapping[Case, Rule]) -> int:
    """The product of the two parts' rules; or of the one part's and Gauss's, by Duffy's map."""
    sizes = [_eliminated_size(part, degree, stored) for part in domain.parts()]
    return sizes[0] * (sizes[1] if len(sizes) == 2 else degree // 2 + 1)


def _eliminated_size(domain: Domain, degree: int, stored: Mapping[Case, Rule]) -> int:
    if domain.dim == 1:
        return degree // 2 + 1
    if (domain.name, degree) in stored:
        return len(stored[domain.name, degree])
    from nodeelim.solver.builder import build  # slow to import, and only T4 of degree 3 needs it

    return len(build(domain, degree, method="paper"))


def authors_faults(rows: pd.DataFrame) -> Iterator[str]:
    if list(zip(rows.domain, rows.degree, strict=True)) != paper_cases():
        yield "it must have one row for each rule of Tables 1-4, in their order"
    faults = {
        "lacks its credit": rows.source == "",
        "lacks its file's checksum": ~rows.sha256.str.fullmatch("[0-9a-f]{64}"),
        "must have a radius exactly if it is proved": rows.proved != rows.radius.notna(),
        "lacks its error on the paper's integrand": ~(rows.exponential_relative > 0),
    }
    for text, faulty in faults.items():
        yield from (f"{r.domain} degree {r.degree} {text}" for r in rows[faulty].itertuples())


def study_faults(runs: pd.DataFrame, case: Case) -> Iterator[str]:
    if runs.empty or set(zip(runs.domain, runs.degree, strict=True)) != {case}:
        yield f"its runs must be those of {case[0]} degree {case[1]}"
    count = design.start_count(*case)
    for variant, own in runs.groupby("variant"):
        if own.start.tolist() != list(range(1, count + 1)):
            yield f"the variant {variant} must have one run from each of {count} starts"
    sizes = (runs.nodes + runs[key].map(len) for key in LOGS[:2])
    if pd.concat(sizes).nunique() > 1:
        yield "its removals do not add up: the runs did not all start from one size"
