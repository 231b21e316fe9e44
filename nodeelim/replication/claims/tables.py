"""Tables 1-4: their node counts, and their arithmetic."""

from collections.abc import Iterator

import pandas as pd

from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.standings import tally
from nodeelim.domains import as_domain
from nodeelim.replication.claims.verdict import Claim, verdict
from nodeelim.replication.printed import PRINTED_TABLES, paper_cells
from nodeelim.replication.schemas import NOT_RUN, PRINTED

ALLOWANCE = 0.01  # on the sum. Single counts move by a node or two under any small change


def counts(replicated: pd.DataFrame) -> Iterator[Claim]:
    ours, theirs = replicated.nodes.sum(), replicated.published.sum()
    fewer, same, more = tally(replicated, theirs="published")
    claim = Claim(
        "n_elim",
        "Algorithms 1-3 reach the node counts of Tables 1-4",
        f"{theirs} nodes in {len(replicated)} of the {len(paper_cells())} cells",
        f"{ours} nodes; fewer in {fewer} cells, as many in {same}, more in {more}",
        verdict(ours <= (1 + ALLOWANCE) * theirs),
        f"the sum may be {ALLOWANCE:.0%} higher at most",
    )
    no_data = {"published": "Tables 1-4", "ours": NOT_RUN, "verdict": NOT_RUN}
    yield claim._replace(**no_data) if replicated.empty else claim


def arithmetic() -> Iterator[Claim]:
    rows, square = PRINTED.read(PRINTED_TABLES), []
    wrong: dict[str, list[str]] = {"n_tp": [], "n_opt": [], "i_opt": []}
    for row in rows.itertuples():
        domain, place = as_domain(row.domain), f"{row.domain} at p = {row.degree}"
        nodes, best = (
            published_counts()[row.domain, row.degree].paper or 0,
            domain.n_opt(row.degree),
        )
        for key, count in (("n_tp", len(domain.product_rule(row.degree)[1])), ("n_opt", best)):
            if count != getattr(row, key):
                wrong[key].append(f"{place} has {getattr(row, key)} for {count}")
        if round(best / nodes, 2) != row.i_opt:
            wrong["i_opt"].append(f"{place} has {row.i_opt:.2f} for {best / nodes:.4f}")
        if domain.equations(row.degree) == (domain.dim + 1) * nodes:
            square.append(place)

    reasons = {
        "n_tp": "the nodes of each tensor rule are counted",
        "n_opt": "recomputed from its definition",
        "i_opt": "n_opt over the published n_elim, rounded to two places",
    }
    for key, faults in wrong.items():
        agreement = "; ".join([f"{len(rows) - len(faults)} agree", *faults])
        claim = f"The rows of {key} are right"
        yield Claim(
            key, claim, f"{len(rows)} entries", agreement, verdict(not faults), reasons[key]
        )
    only = "T2 at p = 5"
    reason = "M and N are counted for each published n_elim"
    yield Claim(
        "square",
        "Only one rule has M = N",
        only,
        ", ".join(square),
        verdict(square == [only]),
        reason,
    )
