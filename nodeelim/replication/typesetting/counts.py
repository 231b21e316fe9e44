"""The tables of node counts: Tables 1-4, and their sums."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any

import pandas as pd

from nodeelim.replication.schemas import CASE, NOT_RUN
from nodeelim.replication.typesetting.latex import domain_label, escape, line, prose, tabular
from nodeelim.rules.rule import Rule

MOST_COLUMNS = 14  # degrees side by side; a longer table is folded in two
PAPERS_MOST_COLUMNS = 10  # the same in the paper's own tables
ABSENT = "--"


def with_sources(data: Mapping[str, Any]) -> pd.DataFrame:
    """counts.csv, joined with the authors' counts, and with what is proved."""
    authors = data["authors"].astype({"nodes": "Int64"})
    counts = data["counts"]
    for source, names in (
        (data["proofs"], {"proved": "proved"}),
        (data["replicated"], {"proved": "replicated_proved"}),
        (authors, {"nodes": "authors", "proved": "authors_proved"}),
    ):
        counts = counts.merge(source[[*CASE, *names]].rename(columns=names), "left", CASE)
    return counts


def _count(nodes: Any, symmetry: str = "none", proved: bool = True, absent: str = ABSENT) -> str:
    if pd.isna(nodes):
        return absent
    marks = ""
    if symmetry != "none":
        marks += "*"
    if not proved:
        marks += r"\dagger"
    return rf"{nodes}\rlap{{$^{{{marks}}}$}}" if marks else str(nodes)


def count_table(counts: pd.DataFrame, solver: str) -> str:
    """One of Tables 1-4. A star marks symmetry, and a dagger a rule that is not proved.

    `solver` labels the rules in results/rules/.
    """
    width = len(counts) if len(counts) <= MOST_COLUMNS else ceil(len(counts) / 2)
    lines: list[str] = []
    for start in range(0, len(counts), width):
        part = list(counts[start : start + width].itertuples())
        body = {
            "n_tp": [_count(r.n_tp) for r in part],
            "n_opt": [_count(r.n_opt) for r in part],
            "published": [_count(r.published) for r in part],
            "authors' files": [
                _count(r.authors, proved=r.authors_proved, absent=NOT_RUN) for r in part
            ],
            "replicated": [
                _count(r.replicated, proved=r.replicated_proved, absent=NOT_RUN) for r in part
            ],
            solver: [_count(r.n_elim, r.symmetry, r.proved) for r in part],
            "catalogue": [_count(r.catalog, r.catalog_symmetry, r.catalog_proved) for r in part],
        }
        if start > 0:
            lines.append(r"\midrule")
        lines += [line(["degree", *(str(r.degree) for r in part)]), r"\midrule"]
        lines += [line([prose(label), *cells]) for label, cells in body.items()]
    return tabular("l" + "r" * width, lines)


def paper_table(rules: Sequence[Rule]) -> str:
    """One of Tables 1-4 with the paper's four rows, from the replicated rules on one domain."""
    if not rules:
        return NOT_RUN
    domain = rules[0].region
    replicated = pd.DataFrame({"degree": rule.degree, "nodes": len(rule)} for rule in rules)
    count = len(replicated)
    width = count if count <= PAPERS_MOST_COLUMNS else ceil(count / 2)
    lines: list[str] = []
    for start in range(0, count, width):
        part = replicated[start : start + width]
        n_opt = part.degree.map(domain.n_opt)
        body = {
            "n_tp": part.degree.map(domain.product_size),
            "n_elim": part.nodes,
            "n_opt": n_opt,
            "i_opt": (n_opt / part.nodes).map("{:.2f}".format),
        }
        if start > 0:
            lines.append(r"\midrule")
        lines += [line(["degree", *map(str, part.degree)]), r"\midrule"]
        lines += [line([prose(label), *map(str, cells)]) for label, cells in body.items()]
    return tabular("@{}l" + "c" * width + "@{}", lines)


def excess_table(counts: pd.DataFrame, solver: str) -> str:
    """The nodes beyond n_opt, summed over the rules that were replicated."""
    counts = counts.dropna(subset="replicated")
    if counts.empty:
        return NOT_RUN
    columns = {"published": "published", "authors' files": "authors", "replicated": "replicated"}
    columns |= {solver: "n_elim", "catalogue": "catalog"}

    def sums(label: str, rows: pd.DataFrame) -> str:
        excesses = ((rows[column] - rows.n_opt).sum(skipna=False) for column in columns.values())
        cells = (NOT_RUN if pd.isna(excess) else f"${excess}$" for excess in excesses)
        return line([label, str(len(rows)), str(rows.n_opt.sum()), *cells])

    lines = [line(["", "rules", prose("n_opt"), *map(escape, columns)]), r"\midrule"]
    for name, rows in counts.groupby("domain", sort=False):
        lines.append(sums(domain_label(name), rows))
    return tabular("lrr" + "r" * len(columns), [*lines, r"\midrule", sums("all", counts)])
