"""The report's tables, by name. Those of node counts and of accuracy have modules of their own."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import pandas as pd

from nodeelim.replication import design
from nodeelim.replication.analysis.findings import NO_DIFFERENCE
from nodeelim.replication.analysis.iterations import PUBLISHED, SIZES, TESTS
from nodeelim.replication.cases import candidates
from nodeelim.replication.claims.claim import ALGORITHM, TEXT
from nodeelim.replication.contents import PAPER_TABLES, solver_label
from nodeelim.replication.filenames import OWN_VARIANTS
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.typesetting.accuracy import (
    ratios_table,
    touching_table,
)
from nodeelim.replication.typesetting.counts import (
    count_table,
    excess_table,
    paper_table,
    with_sources,
)
from nodeelim.replication.typesetting.latex import (
    escape,
    line,
    out_of,
    prose,
    signed,
    spanning,
    tabular,
)
from nodeelim.replication.typesetting.numbers import numbers

ROLES = {"variants": (design.ALTERNATIVE, design.READING), OWN_VARIANTS: (design.OWN,)}
SUBJECTS = {
    ALGORITHM: "Statements on the algorithm, tested on our runs",
    TEXT: "Tabulated values and comparisons with the literature",
}
SHOWN_MEASURES = {
    "nodes": "nodes",
    "failed_solves": "failed solves",
    "quick_solves": "quick solves",
    "long_solves": "long solves",
}


def typeset(name: str, data: Mapping[str, Any], settings: Mapping[str, Any]) -> str:
    """The text of paper/tables/<name>.tex, given the value of each source by its name."""
    if name == "numbers":
        return numbers(data, settings)
    if name in ROLES:
        return variants_table(data["findings"], *ROLES[name])
    if name in PAPER_TABLES:
        return paper_table([r for r in data["replicated_rules"] if r.domain == PAPER_TABLES[name]])
    from_one_source = {
        "claims": ("claims", claims_table),
        "iterations": ("iterations", iterations_table),
        "ratios": ("findings", ratios_table),
        "touching": ("touching", touching_table),
    }
    if name in from_one_source:
        source, make = from_one_source[name]
        return make(data[source]) if len(data[source]) else NOT_RUN
    counts = with_sources(data)
    if name == "excess":
        return excess_table(counts, solver_label(settings))
    return count_table(counts[counts.domain == name], solver_label(settings))


def claims_table(claims: pd.DataFrame) -> str:
    """The table of claims, by subject. Under a verdict, it names any other test that would change
    the verdict."""
    lines = [line(["Statement", "Measurement", "Test", "Verdict"])]
    for subject, rows in claims.groupby("subject"):
        title = rf"\multicolumn{{4}}{{l}}{{\emph{{{SUBJECTS[subject]}}}}}"
        lines += [r"\midrule", line([title]), r"\addlinespace[2pt]"]
        for row in rows.itertuples():
            lines += [_claim_line(row), r"\addlinespace[2pt]"]
    widths = 0.28, 0.3, 0.155, 0.215
    return tabular(
        "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in widths), lines
    )


def _claim_line(row: Any) -> str:
    measured = row.ours
    if pd.notna(row.starts):
        measured += f"; {out_of(row.starts_met, row.starts)} perturbed runs pass"
    verdict = rf"\textbf{{{escape(row.verdict)}}}"
    if pd.notna(row.sensitive_to):
        verdict += rf"\newline \emph{{sensitive to: {prose(row.sensitive_to)}}}"
    return line([*map(prose, (row.claim, measured, row.reason)), verdict])


def iterations_table(iterations: pd.DataFrame) -> str:
    """For each size and stage: the median, the share in the published range, and the largest."""
    found = {(r.equations, r.stage, r.test): r for r in iterations.itertuples()}
    lines = spanning(("", 4), (r"our test, on $\|f\|_2$", 3), ("the test in gen-quad", 3))
    lines += [
        line(["$M$", "$K$", "stage", "solves", *["median", "in range", "largest"] * 2]),
        r"\midrule",
    ]
    for size, stage in product(iterations.equations.unique(), PUBLISHED):
        if by_test := [found[size, stage, test] for test in TESTS if (size, stage, test) in found]:
            entries = [
                x for r in by_test for x in (f"{r.median:g}", f"{r.percent_in_range}%", r.most)
            ]
            label = [size, candidates(SIZES[size]) if size in SIZES else ""]
            label = label if stage == "early" else ["", ""]
            lines += [line(map(escape, [*label, stage, by_test[0].solves, *entries]))]
    return tabular("lclr" + "rrr" * 2, lines)


def variants_table(findings: pd.DataFrame, *roles: str) -> str:
    """For the variants in these roles: the change in each measure against the paper's method, with
    half its confidence interval. A change is bold if its interval excludes zero."""
    rows = findings[findings.verdict != NOT_RUN].set_index(["id", "measure"])

    def change(name: str, measure: str) -> str:
        if (name, measure) not in rows.index:
            return NOT_RUN
        row = rows.loc[name, measure]
        value = signed(row.difference)
        shown = value if row.verdict == NO_DIFFERENCE else rf"\textbf{{\boldmath {value}}}"
        return rf"{shown} $\pm$ {(row.high - row.low) / 2:.1f}"

    lines = [line(["", *SHOWN_MEASURES.values()])]
    if known := [name for name in design.variants(*roles) if (name, "nodes") in rows.index]:
        totals = (f"{rows.paper[known[0], measure]:.1f}" for measure in SHOWN_MEASURES)
        lines += [r"\midrule", line([prose(design.VARIANTS[design.PAPER].label), *totals])]
    for role in roles:
        lines.append(r"\midrule")
        for name in design.variants(role):
            changes = (change(name, measure) for measure in SHOWN_MEASURES)
            lines.append(line([prose(design.VARIANTS[name].label), *changes]))
    return tabular("lrrrr", lines)
