"""docs/catalog.md: each count of the catalogue beside the best known."""

from nodeelim import catalog
from nodeelim.catalog.best_known import published_counts
from nodeelim.rules.rule import route

INTRODUCTION = """# The catalogue

`scripts/steps/write_catalog_page.py` writes this page, and the workflow's `search` target runs it.

"Best known" is the fewest nodes of a positive interior rule in
[the surveyed sources](../nodeelim/catalog/data/README.md). The survey is not complete,
so a negative difference means "fewer than those sources" and no more.
"Symmetry" names the groups under which
the rule was built, in turn. `nodeelim get` may serve a rule of a higher degree, where that is
smaller.
"""


def page() -> str:
    sections, differences, in_paper = [], [], []
    for name in catalog.domains():
        sections += [
            f"\n## {name}\n",
            "| Degree | Nodes | n_opt | Best known | Source | Difference | Method | Symmetry |",
            "|--:|--:|--:|--:|---|--:|---|---|",
        ]
        for degree in catalog.degrees(name):
            rule, known = catalog.entry(name, degree), published_counts().get((name, degree))
            comparison: list[object] = ["", "", ""]
            if known is not None:
                gap = len(rule) - known.best_known
                comparison = [known.best_known, known.source, f"**+{gap}**" if gap > 0 else gap]
                differences.append(gap)
                in_paper += [(len(rule), known.best_known, known.paper)] * bool(known.paper)
            cells = [degree, len(rule), rule.region.n_opt(degree), *comparison]
            cells += [rule.provenance["method"], route(rule)]
            sections.append(f"| {' | '.join(map(str, cells))} |")
    ours, best, paper = (sum(row[k] or 0 for row in in_paper) for k in range(3))
    summary = [
        "| Cells | Below the best known | Equal | Above |",
        "|---|--:|--:|--:|",
        _tally("with a best known count", differences),
        _tally("of the paper's tables", [row[0] - row[1] for row in in_paper]),
        f"\nThe paper's cells: {ours} nodes here, {best} best known, {paper} in the paper.",
    ]
    return "\n".join([INTRODUCTION, *summary, *sections]) + "\n"


def _tally(label: str, gaps: list[int]) -> str:
    below, above = sum(gap < 0 for gap in gaps), sum(gap > 0 for gap in gaps)
    return f"| The {len(gaps)} {label} | {below} | {gaps.count(0)} | {above} |"
