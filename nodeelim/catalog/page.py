"""The manual's pages on the catalogue: a summary, and for the web site one page for each domain."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter, SymmetricalLogLocator

from nodeelim.catalog.standings import cases_with, minimal_rules, standings, tally
from nodeelim.catalog.store import ANY, FULL
from nodeelim.common.colours import BLUE, RED
from nodeelim.domains import as_domain

INTRODUCTION = """# The catalogue

<!-- The workflow's targets search and prove_catalog write this page. -->

The catalogue holds the rules that `nodeelim.get` returns for a total degree. This code computed
all of them, mostly in [long searches](../CONTRIBUTING.md#searching). `nodeelim list T3` prints the
counts on one domain, and `results/records.csv` has all counts.

A *case* is a domain and a degree. Its *best known* count is the fewest nodes of a rule with
positive weights and interior nodes in [our survey](../nodeelim/catalog/data/README.md), which is
incomplete. A case is *contested* if we saw its main published tables. On T2 from degree 69, and
under full symmetry on T3 from degree 31, that is a single table. In the other cases we did not see
some tables, or few exist, so a gain says little. The search never sees a published count or rule,
but we ran it longer where we were behind.
"""
LEGEND = """"Nodes" is the size of the rule that `nodeelim get --space total` returns, with its
degree in brackets if that is higher. A dagger marks a rule whose
[existence](../verify.md#proofs) is not proved. A proved rule that attains the [lower
bound](../building.md#lower-bounds) is *minimal*. With n_opt nodes, a rule has at least as many
unknowns as moment equations. [The survey](../../nodeelim/catalog/data/README.md) explains "Source"
and "Coverage". "Groups" lists the symmetry groups under which the rule was built, in order.
"""
TITLES = {ANY: "Any symmetry", FULL: "Fully symmetric"}
LINEAR_UP_TO = 10  # nodes; beyond, a plot with large gaps is logarithmic
HEAD = [
    "| Degree | Nodes | Lower bound | n_opt | Best known | Difference | Source | Coverage "
    "| Method | Groups |",
    "|--:|--:|--:|--:|--:|--:|---|---|---|---|",
]


def page() -> str:
    """docs/catalog.md."""
    records = standings()
    return (
        "\n".join([INTRODUCTION, *_summary(records), *_minimal(records), *_domains(records)]) + "\n"
    )


def domain_pages() -> Iterator[tuple[str, str, Figure]]:
    """Each domain's name, its page, and the plot that the page shows as <name>.png."""
    for name, records in standings().groupby("domain", sort=False):
        lines = [f"# {name}\n", f"![The counts on {name}, minus n_opt]({name}.png)\n", LEGEND]
        for symmetry, rows in records.groupby("symmetry"):
            lines += [f"\n## {TITLES[symmetry]}\n", *HEAD, *map(_line, rows.itertuples())]
        yield name, "\n".join(lines) + "\n", _plot(name, records)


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
        f"\nIn the paper's {len(in_paper)} cases the catalogue has {ours} nodes, the best known "
        f"rules have {best}, and the paper has {paper}.",
    ]


def _minimal(records: pd.DataFrame) -> list[str]:
    return [
        "\n## Minimal rules\n",
        "A rule is *minimal* if it is proved to exist and attains a classical [lower",
        "bound](building.md#lower-bounds). Above degree 2 the catalogue has",
        f"{len(minimal_rules(records))} such rules, which `nodeelim list` marks. We claim none of",
        "them as new.",
    ]


def _domains(records: pd.DataFrame) -> list[str]:
    lines = [
        "\n## Domains\n",
        "| Domain | Up to degree | Above the best known at | Fully symmetric up to | Above at |",
        "|---|--:|---|--:|---|",
    ]
    for name, of_domain in records.groupby("domain", sort=False):
        entries = [name]
        for rows in (cases_with(of_domain, symmetry) for symmetry in TITLES):
            lost = rows.degree[(rows.nodes > rows.best_known).fillna(False)]
            entries += [str(rows.degree.max()) if len(rows) else "", ", ".join(map(str, lost))]
        lines.append(f"| {' | '.join(entries)} |")
    return lines


def _line(row: Any) -> str:
    nodes = f"{row.nodes}{'' if row.proved else '†'}"
    if row.rule_degree != row.degree:
        nodes += f" ({row.rule_degree})"
    if row.minimal:
        nodes += ", minimal"
    entries = [row.degree, nodes, row.lower_bound, as_domain(row.domain).n_opt(row.degree)]
    if pd.isna(row.best_known):
        entries += [""] * 4
    else:
        gap = row.nodes - row.best_known
        entries += [row.best_known, f"**+{gap}**" if gap > 0 else gap, row.source, row.rivals]
    return f"| {' | '.join(map(str, [*entries, row.method, row.route]))} |"


def _plot(name: str, records: pd.DataFrame) -> Figure:
    kinds = records.groupby("symmetry")
    figure = Figure(figsize=(6, 0.7 + 2.2 * len(kinds)), layout="constrained")
    panels = figure.subplots(len(kinds), sharex=True, squeeze=False)[:, 0]
    for axes, (symmetry, rows) in zip(panels, kinds, strict=True):
        n_opt = rows.degree.map(as_domain(name).n_opt)
        axes.axhline(0, color="0.6", linewidth=0.7)
        best_known = (rows.best_known - n_opt).astype(float)
        axes.plot(rows.degree, best_known, "x", color=RED, label="best known")
        axes.plot(rows.degree, rows.nodes - n_opt, ".", color=BLUE, label="catalogue")
        axes.set(title=TITLES[symmetry], ylabel=r"nodes $-\;n_\mathrm{opt}$")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator("auto", integer=True))
        if best_known.abs().max() > 3 * LINEAR_UP_TO:  # or one outlier would flatten the rest
            axes.set_yscale("symlog", linthresh=LINEAR_UP_TO)
            axes.yaxis.set_major_locator(SymmetricalLogLocator(None, (1, 3), LINEAR_UP_TO, 10))
            axes.yaxis.set_major_formatter(ScalarFormatter())
    panels[-1].set_xlabel("degree")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure
