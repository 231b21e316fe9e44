"""The report's tables."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import pandas as pd

from nodeelim.replication import design
from nodeelim.replication.analysis.findings import NO_DIFFERENCE
from nodeelim.replication.analysis.iterations import PUBLISHED, TESTS
from nodeelim.replication.contents import OWN_VARIANTS
from nodeelim.replication.schemas import CELL, NOT_RUN
from nodeelim.replication.typesetting.latex import (
    domain_label,
    escape,
    line,
    prose,
    signed,
    spanning,
    tabular,
)

COLUMNS = 10  # degrees side by side; a longer table is folded in two
ROLES = {"alternatives": design.ALTERNATIVE, "choices": design.READING, OWN_VARIANTS: design.OWN}


def table(name: str, data: Mapping[str, pd.DataFrame]) -> str:
    """The text of paper/tables/<name>.tex, from the files of results/ by their names."""
    if name in ROLES:
        return variants_table(data["findings"], ROLES[name])
    if name == "hardware":
        return hardware_table(data["made"]) if "made" in data else NOT_RUN
    if name.startswith("comparison"):
        return comparison_table(data[name])
    if name in (own := {"claims": claims_table, "iterations": iterations_table}):
        return own[name](data[name]) if len(data[name]) else NOT_RUN
    counts = data["counts"]
    return count_table(counts[counts.domain == name], data["proofs"], data["replicated"])


def _count(nodes: Any, symmetry: str = "none", proved: bool = True, absent: str = "--") -> str:
    if pd.isna(nodes):
        return absent
    marks = "*" * (symmetry != "none") + r"\dagger" * (not proved)
    return str(nodes) + (rf"\rlap{{$^{{{marks}}}$}}" if marks else "")


def count_table(counts: pd.DataFrame, proofs: pd.DataFrame, replicated: pd.DataFrame) -> str:
    """One of Tables 1-4. A star marks symmetry, and a dagger a rule that is not proved."""
    for name, source in (("proved", proofs), ("replicated_proved", replicated)):
        counts = counts.merge(source[CELL].assign(**{name: source.proved}), "left", CELL)
    width = len(counts) if len(counts) <= COLUMNS else -(-len(counts) // 2)
    lines: list[str] = []
    for start in range(0, len(counts), width):
        part = list(counts[start : start + width].itertuples())
        body = {
            "n_tp": [_count(r.n_tp) for r in part],
            "n_elim, published": [_count(r.published) for r in part],
            "n_elim, replicated (stored)": [
                _count(r.replicated, proved=r.replicated_proved, absent=NOT_RUN) for r in part
            ],
            "n_elim, this run": [_count(r.n_elim, r.symmetry, r.proved) for r in part],
            "n_elim, catalogue": [
                _count(r.catalog, r.catalog_symmetry, r.catalog_proved) for r in part
            ],
            "n_opt": [_count(r.n_opt) for r in part],
            "i_opt, this run": [f"{r.n_opt / r.n_elim:.2f}" for r in part],
        }
        lines += [r"\midrule"] * bool(start)
        lines += [line(["degree", *(str(r.degree) for r in part)]), r"\midrule"]
        lines += [line([prose(label), *cells]) for label, cells in body.items()]
    return tabular("l" + "r" * width, lines)


def claims_table(claims: pd.DataFrame) -> str:
    head = [line(["Claim", "Published", "Ours", "Verdict, and its rule"]), r"\midrule"]
    lines = [*head, r"\endfirsthead", r"\toprule", *head, r"\endhead"]
    for row in claims.itertuples():
        verdict = rf"\textbf{{{escape(row.verdict.capitalize())}}}: {prose(row.reason)}"
        lines += [line([*map(prose, (row.claim, row.published, row.ours)), verdict])]
        lines += [r"\addlinespace"]
    widths = 0.24, 0.12, 0.27, 0.26
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in widths)
    caption = r"\caption{The paper's claims, and our verdicts.}\label{tab:claims}\\"
    return tabular(columns, lines, caption)


def iterations_table(iterations: pd.DataFrame) -> str:
    """For each size and stage: the median, the share in the published range, and the most."""
    found = {(r.equations, r.stage, r.test): r for r in iterations.itertuples()}
    lines = spanning(("", 3), (r"our test, on $\|f\|_2$", 3), ("the authors' test", 3))
    lines += [line(["$M$", "stage", "solves", *["median", "in range", "most"] * 2]), r"\midrule"]
    for size, stage in product(iterations.equations.unique(), PUBLISHED):
        if own := [found[size, stage, test] for test in TESTS if (size, stage, test) in found]:
            cells = [x for r in own for x in (f"{r.median:g}", f"{r.percent_in_range}%", r.most)]
            lines += [line(map(escape, [size * (stage == "early"), stage, own[0].solves, *cells]))]
    return tabular("llr" + "rrr" * 2, lines)


def variants_table(findings: pd.DataFrame, role: str) -> str:
    """The change in nodes and in failed solves. One whose interval leaves out zero is bold."""

    def change(row: Any) -> list[str]:
        if row.verdict == NOT_RUN:
            return [NOT_RUN, ""]
        value = signed(row.difference)
        shown = value if row.verdict == NO_DIFFERENCE else rf"\textbf{{\boldmath {value}}}"
        return [shown, f"{signed(row.low)} to {signed(row.high)}"]

    lines = spanning(("", 1), ("nodes", 2), ("failed solves", 2))
    lines += [line(["", *["change", "interval"] * 2]), r"\midrule"]
    for name in design.variants(role):
        cells = [x for row in findings[findings.id == name].itertuples() for x in change(row)]
        lines.append(line([prose(design.VARIANTS[name].label), *(cells or [NOT_RUN, ""] * 2)]))
    return tabular("lrcrc", lines)


def hardware_table(made: pd.DataFrame) -> str:
    """Where the stored results were computed."""
    kinds = made.file.str.endswith(".json").map({True: "rules", False: "variants"})
    commits = made.commit.str.replace(r"(\w{7})\w+", r"\1", regex=True)
    totals = made.seconds.groupby([kinds, made.processor, made.kernels, commits]).agg(
        ["size", "sum"]
    )
    lines = [line(["", "processor", "kernels", "commit", "cells", "core-minutes"]), r"\midrule"]
    for key, files, seconds in totals.itertuples():
        lines.append(line(map(escape, [*key, files, round(seconds / 60)])))
    wrapped = r">{\raggedright\arraybackslash}p{0.25\linewidth}"
    return tabular(f"l{wrapped * 2}lrr", lines)


def comparison_table(runs: pd.DataFrame) -> str:
    """For each cell and variant, the final nodes and the failed solves."""
    names = runs.variant.unique()
    lines = spanning(("", 3), *((prose(design.VARIANTS[name].label), 2) for name in names))
    lines += [line(["", "$p$", prose("n_opt"), *["$n$", "failed"] * len(names)]), r"\midrule"]
    for (domain, degree, n_opt), own in runs.groupby([*CELL, "n_opt"], sort=False):
        counts = own.set_index("variant").loc[names, ["nodes", "failed_solves"]].to_numpy().ravel()
        lines.append(line([domain_label(domain), *map(str, [degree, n_opt, *counts])]))
    return tabular("lrr" + "rr" * len(names), lines)
