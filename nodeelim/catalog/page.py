"""docs/catalog.md: each count of the catalogue beside the best known."""

from typing import Any

import pandas as pd

from nodeelim.catalog.standings import cases_with, standings, tally
from nodeelim.catalog.store import ANY, FULL
from nodeelim.domains import as_domain

INTRODUCTION = """# The catalogue

The workflow's `search` and `prove_catalog` targets write this page.

"Best known" is the fewest nodes of a positive interior rule in
[the surveyed sources](../nodeelim/catalog/data/README.md). The survey is not complete, so a
negative difference means "fewer than those sources" and no more. A case is **contested** if its
main published tables were seen (rivals: `read`). In the others, tables exist that were not seen
(`unread`), or hardly anyone has tried (`few`). No job of [the search](workflow.md#searching) sees
a published count or rule, but we gave more jobs to the cases in which we were behind.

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
    records = standings()
    lines = [INTRODUCTION, *_summary(records)]
    for (symmetry, name), own in records.groupby(["symmetry", "domain"], sort=False):
        title = name if symmetry == ANY else f"{name}, fully symmetric"
        lines += [f"\n## {title}\n", *HEAD, *map(_line, own.itertuples())]
    return "\n".join(lines) + "\n"


def _summary(records: pd.DataFrame) -> list[str]:
    lines = ["| Rules | Cases | Below the best known | Equal | Above |", "|---|---|--:|--:|--:|"]
    for symmetry, title in TITLES.items():
        for contested, label in ((True, "contested"), (False, "others")):
            counts = tally(cases_with(records, symmetry, contested))
            lines.append(f"| {title} | {sum(counts)} {label} | {' | '.join(map(str, counts))} |")
    in_paper = records.dropna(subset="paper")
    ours, best, paper = in_paper[["nodes", "best_known", "paper"]].sum()
    return [
        *lines,
        f"\nThe paper's {len(in_paper)} cases: {ours} nodes here, {best} best known and {paper} in "
        f"the paper. Cases above the best known among them: {tally(in_paper)[2]}.",
    ]


def _line(row: Any) -> str:
    nodes = f"{row.nodes}{'' if row.proved else '†'}"
    if row.rule_degree != row.degree:
        nodes += f" ({row.rule_degree})"
    cases = [row.degree, nodes, as_domain(row.domain).n_opt(row.degree)]
    if pd.isna(row.best_known):
        cases += [""] * 4
    else:
        gap = row.nodes - row.best_known
        cases += [row.best_known, f"**+{gap}**" if gap > 0 else gap, row.source, row.rivals]
    return f"| {' | '.join(map(str, [*cases, row.method, row.route]))} |"
