"""The arithmetic of Tables 1-4."""

from collections.abc import Iterator, Sequence

from nodeelim.catalog.best_known import published_counts
from nodeelim.domains import as_domain
from nodeelim.replication.claims.verdict import Claim, judge
from nodeelim.replication.records import printed_tables
from nodeelim.rules.rule import Rule


def claims(rules: Sequence[Rule]) -> Iterator[Claim]:
    rows = printed_tables()
    wrong: dict[str, list[str]] = {"n_tp": [], "n_opt": [], "i_opt": []}
    square = []
    for row in rows:
        domain, degree = as_domain(row["domain"]), int(row["degree"])
        nodes = published_counts()[domain.name, degree].paper or 0
        ours = {
            "n_tp": str(len(domain.product_rule(degree)[1])),
            "n_opt": str(domain.n_opt(degree)),
            "i_opt": f"{domain.n_opt(degree) / nodes:.2f}",
        }
        for key, value in ours.items():
            if value != row[key]:
                wrong[key].append(f"{domain.name} p={degree}: {value}, not {row[key]}")
        if domain.equations(degree) == (domain.dim + 1) * nodes:
            square.append(f"{domain.name} p={degree}")

    reasons = {
        "n_tp": "the nodes of each tensor rule are counted",
        "n_opt": "recomputed from its definition",
        "i_opt": "n_opt over the published n_elim, rounded to two places",
    }
    for key, faults in wrong.items():
        agreement = f"{len(rows) - len(faults)} agree" + "".join(f"; {fault}" for fault in faults)
        yield judge(
            key, f"{key} is as printed", f"{len(rows)} entries", agreement, not faults, reasons[key]
        )
    yield judge(
        "square",
        "Only one rule has M = N",
        "T2 p=5",
        ", ".join(square),
        square == ["T2 p=5"],
        "M and N are counted for each published n_elim",
    )

    pairs = [
        (len(r), k.paper)
        for r in rules
        if (k := published_counts().get((r.domain, r.degree))) and k.paper
    ]
    above = sum(ours > theirs for ours, theirs in pairs)
    yield judge(
        "n_elim",
        "The published counts can be reached without symmetry",
        f"{sum(theirs for _, theirs in pairs)} nodes in these {len(pairs)} rules",
        f"{sum(ours for ours, _ in pairs)} nodes; {above} of the rules above the published count",
        above == 0,
        f"none may be above; {len(rows) - len(pairs)} larger rules are not checked in this run",
    )
