"""The tables of node counts: Tables 1-4, and their sums."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from nodeelim.replication import schemas
from nodeelim.replication.schemas import CASE, NOT_RUN
from nodeelim.replication.typesetting.latex import domain_label, escape, line, prose, tabular

COLUMNS = 14  # degrees side by side; a longer table is folded in two


def with_sources(data: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """counts.csv, with the authors' counts and with what is proved."""
    authors = data.get("authors", schemas.AUTHORS.frame())
    counts = data["counts"]
    for source, names in (
        (data["proofs"], {"proved": "proved"}),
        (data["replicated"], {"proved": "replicated_proved"}),
        (authors.astype({"nodes": "Int64"}), {"nodes": "authors", "proved": "authors_proved"}),
    ):
        counts = counts.merge(source[[*CASE, *names]].rename(columns=names), "left", CASE)
    return counts


def _count(nodes: Any, symmetry: str = "none", proved: bool = True, absent: str = "--") -> str:
    if pd.isna(nodes):
        return absent
    marks = "*" * (symmetry != "none") + r"\dagger" * (not proved)
    return str(nodes) + (rf"\rlap{{$^{{{marks}}}$}}" if marks else "")


def count_table(counts: pd.DataFrame, maker: str) -> str:
    """One of Tables 1-4. A star marks symmetry, and a dagger a rule that is not proved."""
    width = len(counts) if len(counts) <= COLUMNS else -(-len(counts) // 2)
    lines: list[str] = []
    for start in range(0, len(counts), width):
        part = list(counts[start : start + width].itertuples())
        body = {
            "n_tp": [_count(r.n_tp) for r in part],
            "n_opt": [_count(r.n_opt) for r in part],
            "printed": [_count(r.published) for r in part],
            "authors' files": [
                _count(r.authors, proved=r.authors_proved, absent=NOT_RUN) for r in part
            ],
            "replicated": [
                _count(r.replicated, proved=r.replicated_proved, absent=NOT_RUN) for r in part
            ],
            "its i_opt": [
                NOT_RUN if pd.isna(r.replicated) else f"{r.n_opt / r.replicated:.2f}" for r in part
            ],
            maker: [_count(r.n_elim, r.symmetry, r.proved) for r in part],
            "catalogue": [_count(r.catalog, r.catalog_symmetry, r.catalog_proved) for r in part],
        }
        lines += [r"\midrule"] * bool(start)
        lines += [line(["degree", *(str(r.degree) for r in part)]), r"\midrule"]
        lines += [line([prose(label), *cases]) for label, cases in body.items()]
    return tabular("l" + "r" * width, lines)


def excess_table(counts: pd.DataFrame, maker: str) -> str:
    """The nodes beyond n_opt, summed over the rules that were replicated."""
    counts = counts.dropna(subset="replicated")
    if counts.empty:
        return NOT_RUN
    columns = {"printed": "published", "authors' files": "authors", "replicated": "replicated"}
    columns |= {maker: "n_elim", "catalogue": "catalog"}

    def sums(label: str, own: pd.DataFrame) -> str:
        excess = ((own[column] - own.n_opt).sum(skipna=False) for column in columns.values())
        cases = (NOT_RUN if pd.isna(x) else f"${x}$" for x in excess)
        return line([label, str(len(own)), str(own.n_opt.sum()), *cases])

    lines = [line(["", "rules", prose("n_opt"), *map(escape, columns)]), r"\midrule"]
    lines += [sums(domain_label(name), own) for name, own in counts.groupby("domain", sort=False)]
    return tabular("lrr" + "r" * len(columns), [*lines, r"\midrule", sums("all", counts)])
