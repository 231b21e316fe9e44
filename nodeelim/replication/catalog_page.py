"""docs/catalog.md: each count of the catalogue beside the best known."""

from itertools import groupby

from nodeelim.catalog.store import ANY, FULL
from nodeelim.common.records import Row
from nodeelim.domains import as_domain
from nodeelim.replication.standings import cells_with, standings, tally

INTRODUCTION = """# The catalogue

The workflow's `search` and `prove_catalog` targets write this page.

"Best known" is the fewest nodes of a positive interior rule in
[the surveyed sources](../nodeelim/catalog/data/README.md). The survey is not complete, so a
negative difference means "fewer than those sources" and no more. A cell is **contested** if its
main published tables were seen (rivals: `read`). In the others, tables exist that were not seen
(`unread`), or hardly anyone has tried (`few`). No job of [the search](workflow.md#searching) sees
a published count or rule, but we gave more jobs to the cells in which we were behind.

"Nodes" is what `nodeelim get` serves, with the rule's degree in brackets where that is higher.
A dagger marks a rule whose [existence](verify.md#proofs) is not proved. "Built under" names the
rule's groups, in turn.
"""
TITLES = {ANY: "Any symmetry", FULL: "Fully symmetric"}
HEAD = [
    "| Degree | Nodes | n_opt | Best known | Difference | Source | Rivals | Method | Built under |",
    "|--:|--:|--:|--:|--:|---|---|---|---|",
]


def page() -> str:
    rows = standings()
    lines = [INTRODUCTION, *_summary(rows)]
    for (symmetry, name), own in groupby(rows, lambda row: (row["symmetry"], row["domain"])):
        title = name if symmetry == ANY else f"{name}, fully symmetric"
        lines += [f"\n## {title}\n", *HEAD, *map(_line, own)]
    return "\n".join(lines) + "\n"


def _summary(rows: list[Row]) -> list[str]:
    lines = ["| Rules | Cells | Below the best known | Equal | Above |", "|---|---|--:|--:|--:|"]
    for symmetry, title in TITLES.items():
        for contested, label in ((True, "contested"), (False, "others")):
            counts = tally(cells_with(rows, symmetry, contested))
            lines.append(f"| {title} | {sum(counts)} {label} | {' | '.join(map(str, counts))} |")
    in_paper = [row for row in rows if row["paper"]]
    ours, best, paper = (sum(int(r[k]) for r in in_paper) for k in ("nodes", "best_known", "paper"))
    return [
        *lines,
        f"\nThe paper's {len(in_paper)} cells: {ours} nodes here, {best} best known and {paper} in "
        f"the paper. Cells above the best known among them: {tally(in_paper)[2]}.",
    ]


def _line(row: Row) -> str:
    nodes = row["nodes"] + "†" * (row["proved"] == "no")
    if row["rule_degree"] != row["degree"]:
        nodes += f" ({row['rule_degree']})"
    gap = int(row["nodes"]) - int(row["best_known"]) if row["best_known"] else None
    cells = [row["degree"], nodes, as_domain(row["domain"]).n_opt(int(row["degree"]))]
    cells += [row["best_known"], "" if gap is None else f"**+{gap}**" if gap > 0 else gap]
    cells += [row[key] for key in ("source", "rivals", "method", "route")]
    return f"| {' | '.join(map(str, cells))} |"
