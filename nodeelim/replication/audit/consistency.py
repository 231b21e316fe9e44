"""Consistency checks of the cached files that need no recomputation."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod

import pandas as pd

from nodeelim.domains import as_domain
from nodeelim.replication import design
from nodeelim.replication.cases import Case, paper_cases, starts_in_tables
from nodeelim.replication.schemas import CASE
from nodeelim.replication.stored import rounding
from nodeelim.replication.stored.rules import reading_of
from nodeelim.replication.stored.trail import Trail, gap_between
from nodeelim.rules.rule import Rule
from nodeelim.solver.paper.runs import RECORDED, WAYPOINT_SPACING, log_sums

SUM_TOLERANCE = 1e-12  # allows for rounding: a rule's file has the weights times the volume
PROVED_RESIDUAL = 1e-6  # a generous upper bound on the residual of a rule that can be proved


def find_rule_faults(rule: Rule) -> Iterator[str]:
    """Faults in the method, the start or the removals that a replicated rule records."""
    case = rule.domain, rule.degree
    made = rule.provenance
    declared = "paper", {"candidates": reading_of(case).candidates}, starts_in_tables(case)
    starts = {(start["domain"], start["degree"]): start["nodes"] for start in made["starts"]}
    found = made["method"], made["options"], list(starts)
    if found != declared:
        yield f"it has the method, options and starts {found}, and should have {declared}"
        return
    log = made["removals"]
    lengths = {len(log[name]) for name in RECORDED}
    start = _count_start(case, starts) or len(rule) + min(lengths)
    if lengths != {start - len(rule)}:
        yield (
            f"its removals do not add up: Section 4 starts at {start} nodes, and it has "
            f"{len(rule)} after {' or '.join(map(str, sorted(lengths)))} removals"
        )
    elif made["work"]["solves"] <= len(log["failures"]) + sum(log["failures"]):
        yield "its removals do not add up: they take more solves than it records"


def find_log_faults(trail: Trail, rule: Rule) -> Iterator[str]:
    """Check that a trail's log loses one node at each removal, and ends at the given rule."""
    start = len(rule) + len(rule.provenance["removals"]["iterations"])
    if trail.node_counts != list(range(start, len(rule) - 1, -1)):
        yield f"its counts must fall by one from {start} to {len(rule)}"
    sums = log_sums((rule.nodes, rule.weights / rule.region.volume))
    if not gap_between(sums, trail.sums[-1]) <= SUM_TOLERANCE:
        yield "its last row does not have the sums of the stored rule"


def find_waypoint_faults(trail: Trail) -> Iterator[str]:
    """Check that a trail has all its waypoints, and that their sums match its log."""
    if sorted(trail.waypoints) != list(range(0, trail.removals + 1, WAYPOINT_SPACING))[1:]:
        yield f"it must have a waypoint after every {WAYPOINT_SPACING} removals, and no other"
        return
    for number, rule in trail.waypoints.items():
        if not gap_between(log_sums(rule), trail.sums[number]) <= SUM_TOLERANCE:
            yield f"the waypoint after removal {number} does not have the sums of the log"


def _count_start(case: Case, counts: Mapping[Case, int]) -> int:
    """The number of nodes of the starting rule of Section 4, given the node `counts` of the
    lower-dimensional rules. It is 0 if one of those is missing."""
    name, degree = case
    gauss = degree // 2 + 1
    parts = as_domain(name).parts()
    sizes = [gauss if part.dim == 1 else counts.get((part.name, degree), 0) for part in parts]
    return prod(sizes) * (gauss if len(parts) == 1 else 1)


def find_authors_faults(rows: pd.DataFrame) -> Iterator[str]:
    if list(zip(rows.domain, rows.degree, strict=True)) != paper_cases():
        yield "it must have one row for each rule of Tables 1-4, in their order"
    faults = {
        "lacks its source": rows.source.isna(),
        "lacks its file's checksum": ~rows.sha256.str.fullmatch("[0-9a-f]{64}"),
        "must have a radius if and only if it is proved": rows.proved != rows.radius.notna(),
        "cannot be proved, since it is not positive and interior": rows.proved
        & ~(rows.positive & rows.interior),
        "cannot be proved, since its residual is large": rows.proved
        & ~(rows.residual < PROVED_RESIDUAL),
        "must have a reason if and only if it is not proved": rows.proved == rows.reason.notna(),
        "must have a node, and no negative residual or radius": (rows.nodes < 1)
        | (rows.residual < 0)
        | (rows.radius < 0),
        "lacks its error on the paper's integrand": ~(rows.exponential_relative > 0),
    }
    for text, faulty in faults.items():
        yield from (f"{r.domain} degree {r.degree} {text}" for r in rows[faulty].itertuples())


def find_as_printed_faults(runs: pd.DataFrame, cases: Sequence[Case]) -> Iterator[str]:
    """Check that each run starts from the rule of Section 4, and ends with at least n_opt nodes."""
    counts = {(row.domain, row.degree): row.nodes for row in runs.itertuples()}
    if list(zip(runs.domain, runs.degree, strict=True)) != cases:
        yield "it must have one row for each small rule of the run, in their order"
        return
    for row in runs.itertuples():
        title = f"{row.domain} degree {row.degree}"
        if not as_domain(row.domain).n_opt(row.degree) <= row.nodes <= row.start:
            yield f"{title} must have a node count between n_opt and that of its starting rule"
        if _count_start((row.domain, row.degree), counts) not in (0, row.start):
            yield f"{title} does not have the starting rule of Section 4"


def find_rounding_faults(runs: pd.DataFrame, cases: Sequence[Case]) -> Iterator[str]:
    """Each seed must have one run for each case, which ends at n_opt nodes or more."""
    found = list(zip(runs.seed, runs.domain, runs.degree, strict=True))
    if found != [(seed, *case) for seed in rounding.SEEDS for case in cases]:
        yield "it must have one row for each seed and each small rule of the run, in their order"
        return
    for row in runs.itertuples():
        if row.nodes < as_domain(row.domain).n_opt(row.degree):
            yield f"{row.domain} degree {row.degree} cannot end below n_opt"


def find_study_faults(study: pd.DataFrame) -> Iterator[str]:
    for case, runs in study.groupby(CASE):
        count = design.starts_of(case).number
        for variant, rows in runs.groupby("variant"):
            if rows.start.tolist() != list(range(1, count + 1)):
                yield f"the variant {variant} must have one run from each of {count} starts"
        sizes = (runs.nodes + runs[name].map(len) for name in RECORDED[:2])
        if pd.concat(sizes).nunique() > 1:
            yield "its removals do not add up: the runs did not all start from one size"
