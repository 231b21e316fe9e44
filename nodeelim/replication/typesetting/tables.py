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
from nodeelim.replication.filenames import AS_PRINTED_FILE, OWN_VARIANTS
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.typesetting.accuracy import (
    orientations_table,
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
    prose,
    signed,
    spanning,
    tabular,
)
from nodeelim.replication.typesetting.numbers import numbers

ROLES = {"alternatives": design.ALTERNATIVE, "choices": design.READING, OWN_VARIANTS: design.OWN}
SUBJECTS = {
    ALGORITHM: "Claims that test the algorithm, judged on our runs of it",
    TEXT: "Claims that only check the published text or the literature",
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
        return variants_table(data["findings"], ROLES[name])
    if name in PAPER_TABLES:
        return paper_table([r for r in data["replicated_rules"] if r.domain == PAPER_TABLES[name]])
    from_one_source = {
        "claims": ("claims", claims_table),
        "iterations": ("iterations", iterations_table),
        "ratios": ("findings", ratios_table),
        "orientations": ("orientations", orientations_table),
        "touching": ("touching", touching_table),
        "hardware": ("index", hardware_table),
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
    lines = [line(["The paper says", "We measure", "Our test", "Verdict"])]
    for subject, rows in claims.groupby("subject"):
        title = rf"\multicolumn{{4}}{{l}}{{\emph{{{SUBJECTS[subject]}}}}}"
        lines += [r"\midrule", line([title]), r"\addlinespace[2pt]"]
        for row in rows.itertuples():
            lines += [_claim_line(row), r"\addlinespace[2pt]"]
    widths = 0.31, 0.29, 0.14, 0.2
    return tabular(
        "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in widths), lines
    )


def _claim_line(row: Any) -> str:
    measured = row.ours
    if pd.notna(row.starts):
        measured += f"; {row.starts_met or 'none'} of {row.starts} perturbed runs pass"
    verdict = rf"\textbf{{{escape(row.verdict.replace('depends on the', 'depends on'))}}}"
    if pd.notna(row.sensitive_to):
        verdict += rf"\newline \emph{{sensitive to: {prose(row.sensitive_to)}}}"
    return line([*map(prose, (row.claim, measured, row.reason)), verdict])


def iterations_table(iterations: pd.DataFrame) -> str:
    """For each size and stage: the median, the share in the published range, and the most."""
    found = {(r.equations, r.stage, r.test): r for r in iterations.itertuples()}
    lines = spanning(("", 4), (r"our test, on $\|f\|_2$", 3), ("the authors' test", 3))
    lines += [
        line(["$M$", "$K$", "stage", "solves", *["median", "in range", "most"] * 2]),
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


def variants_table(findings: pd.DataFrame, role: str) -> str:
    """The change in each measure, with half its interval. One that leaves out zero is bold."""
    rows = findings[findings.verdict != NOT_RUN].set_index(["id", "measure"])

    def change(name: str, measure: str) -> str:
        if (name, measure) not in rows.index:
            return NOT_RUN
        row = rows.loc[name, measure]
        value = signed(row.difference)
        shown = value if row.verdict == NO_DIFFERENCE else rf"\textbf{{\boldmath {value}}}"
        return rf"{shown} $\pm$ {(row.high - row.low) / 2:.1f}"

    names = design.variants(role)
    lines = [line(["", *SHOWN_MEASURES.values()]), r"\midrule"]
    if known := [name for name in names if (name, "nodes") in rows.index]:
        totals = (f"{rows.paper[known[0], measure]:.1f}" for measure in SHOWN_MEASURES)
        lines.append(line([prose(design.VARIANTS[design.PAPER].label), *totals]))
    for name in names:
        changes = (change(name, measure) for measure in SHOWN_MEASURES)
        lines.append(line([prose(design.VARIANTS[name].label), *changes]))
    return tabular("lrrrr", lines)


def hardware_table(index: pd.DataFrame) -> str:
    """Where the entries of the cache were computed."""
    kinds = index.file.str.endswith(".json").map({True: "rules", False: "variants"})
    kinds = kinds.mask(index.file == AS_PRINTED_FILE, "as printed")
    groups = index.seconds.groupby([kinds, index.processor, index.commit.str[:7]])
    lines = [line(["", "processor", "commit", "files", "core-minutes"]), r"\midrule"]
    for key, files, seconds in groups.agg(["size", "sum"]).itertuples():
        lines.append(line(map(escape, [*key, files, round(seconds / 60)])))
    return tabular(r"l>{\raggedright\arraybackslash}p{0.4\linewidth}lrr", lines)
