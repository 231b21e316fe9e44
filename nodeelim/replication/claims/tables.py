"""Tables 1-4: their node counts, and their arithmetic."""

from collections.abc import Iterator, Sequence

from nodeelim.catalog.best_known import published_counts
from nodeelim.common.records import Row
from nodeelim.domains import as_domain
from nodeelim.replication.claims.verdict import Claim, verdict
from nodeelim.replication.printed import cell_of, printed_tables
from nodeelim.replication.standings import tally

ALLOWANCE = 0.01  # on the sum. Single counts move by a node or two under any small change


def counts(replicated: Sequence[Row]) -> Iterator[Claim]:
    pairs = [(int(row["nodes"]), int(row["published"])) for row in replicated]
    ours, theirs = sum(a for a, _ in pairs), sum(b for _, b in pairs)
    fewer, same, more = tally(replicated, theirs="published")
    yield Claim(
        "n_elim",
        "Algorithms 1-3 reach the node counts of Tables 1-4",
        f"{theirs} nodes in {len(pairs)} of the {len(printed_tables())} cells",
        f"{ours} nodes; fewer in {fewer} cells, as many in {same}, more in {more}",
        verdict(ours <= (1 + ALLOWANCE) * theirs if pairs else None),
        f"the sum may be {ALLOWANCE:.0%} higher at most",
    )


def arithmetic() -> Iterator[Claim]:
    rows, square = printed_tables(), []
    wrong: dict[str, list[str]] = {"n_tp": [], "n_opt": [], "i_opt": []}
    for row in rows:
        domain, degree = as_domain(row["domain"]), int(row["degree"])
        nodes, best = published_counts()[cell_of(row)].paper or 0, domain.n_opt(degree)
        ours = {
            "n_tp": len(domain.product_rule(degree)[1]),
            "n_opt": best,
            "i_opt": f"{best / nodes:.2f}",
        }
        for key, value in ours.items():
            if str(value) != row[key]:
                found = f"{best / nodes:.4f}" if key == "i_opt" else value
                wrong[key].append(f"{domain.name} at p = {degree} has {row[key]} for {found}")
        if domain.equations(degree) == (domain.dim + 1) * nodes:
            square.append(f"{domain.name} at p = {degree}")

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
