"""The report's tables."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby, product
from pathlib import Path

from nodeelim.common.records import Row, read_rows
from nodeelim.replication.contents import MADE
from nodeelim.replication.design import ALTERNATIVES, CHOICES, VARIANTS, Cell, Variant
from nodeelim.replication.findings import NO_DIFFERENCE
from nodeelim.replication.iterations import PUBLISHED, TESTS
from nodeelim.replication.printed import cell_of
from nodeelim.replication.stored import rows_if_any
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


def _count(nodes: str, symmetry: str = "none", proved: str = "yes") -> str:
    marks = "*" * (symmetry != "none") + r"\dagger" * (proved != "yes")
    return escape(nodes or "--") + (rf"\rlap{{$^{{{marks}}}$}}" if nodes and marks else "")


def count_table(
    rows: Sequence[Row], proved: Mapping[Cell, str], replicated: Mapping[Cell, str]
) -> str:
    """One of Tables 1-4. A star marks symmetry, and a dagger a rule that is not proved."""
    width = len(rows) if len(rows) <= COLUMNS else -(-len(rows) // 2)
    lines: list[str] = []
    for start in range(0, len(rows), width):
        part = rows[start : start + width]
        body = {
            "n_tp": [_count(r["n_tp"]) for r in part],
            "n_elim, published": [_count(r["published"]) for r in part],
            "n_elim, replicated (stored)": [
                _count(r["replicated"], proved=replicated.get(cell_of(r), "no")) for r in part
            ],
            "n_elim, this run": [
                _count(r["n_elim"], r["symmetry"], proved[cell_of(r)]) for r in part
            ],
            "n_elim, catalogue": [
                _count(r["catalog"], r["catalog_symmetry"], r["catalog_proved"]) for r in part
            ],
            "n_opt": [_count(r["n_opt"]) for r in part],
            "i_opt, this run": [f"{int(r['n_opt']) / int(r['n_elim']):.2f}" for r in part],
        }
        lines += [r"\midrule"] * bool(start)
        lines += [line(["degree", *(escape(r["degree"]) for r in part)]), r"\midrule"]
        lines += [line([prose(label), *cells]) for label, cells in body.items()]
    return tabular("l" + "r" * width, lines)


def claims_table(rows: Sequence[Row]) -> str:
    head = [line(["Claim", "Published", "Ours", "Verdict, and its rule"]), r"\midrule"]
    lines = [*head, r"\endfirsthead", r"\toprule", *head, r"\endhead"]
    for row in rows:
        verdict = rf"\textbf{{{escape(row['verdict'].capitalize())}}}: {prose(row['reason'])}"
        lines += [
            line([*(prose(row[k]) for k in ("claim", "published", "ours")), verdict]),
            r"\addlinespace",
        ]
    widths = 0.24, 0.12, 0.27, 0.26
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in widths)
    caption = r"\caption{The paper's claims, and our verdicts.}\label{tab:claims}\\"
    return tabular(columns, lines, caption)


def iterations_table(rows: Sequence[Row]) -> str:
    """For each size and stage: the median, the share in the published range, and the most."""
    found = {(row["equations"], row["stage"], row["test"]): row for row in rows}
    lines = spanning(("", 3), (r"our test, on $\|f\|_2$", 3), ("the authors' test", 3))
    lines += [line(["$M$", "stage", "solves", *["median", "in range", "most"] * 2]), r"\midrule"]
    for size, stage in product(dict.fromkeys(row["equations"] for row in rows), PUBLISHED):
        if own := [found[size, stage, test] for test in TESTS if (size, stage, test) in found]:
            cells = [x for r in own for x in (r["median"], r["percent_in_range"] + "%", r["most"])]
            lines.append(
                line(map(escape, [size * (stage == "early"), stage, own[0]["solves"], *cells]))
            )
    return tabular("llr" + "rrr" * 2, lines)


def variants_table(findings: Sequence[Row], variants: Mapping[str, Variant]) -> str:
    """The change in nodes and in failed solves. One whose interval leaves out zero is bold."""

    def change(row: Row) -> list[str]:
        value = signed(row["difference"])
        shown = value if row["verdict"] == NO_DIFFERENCE else rf"\textbf{{\boldmath {value}}}"
        return [shown, f"{signed(row['low'])} to {signed(row['high'])}"]

    lines = spanning(("", 1), ("nodes", 2), ("failed solves", 2))
    lines += [line(["", *["change", "interval"] * 2]), r"\midrule"]
    for name, own in groupby(
        (row for row in findings if row["id"] in variants), lambda row: row["id"]
    ):
        lines.append(line([prose(variants[name].label), *(x for row in own for x in change(row))]))
    return tabular("lrcrc", lines)


def hardware_table(made: Sequence[Row]) -> str:
    """Where the stored results were computed."""
    seconds: Counter[tuple[str, ...]] = Counter()
    files: Counter[tuple[str, ...]] = Counter()
    for row in made:
        kind = "rules" if row["file"].endswith(".json") else "variants"
        key = kind, row["processor"], row["commit"][:7] or "none"
        seconds[key] += int(row["seconds"] or 0)
        files[key] += 1
    lines = [line(["", "processor", "commit", "cells", "core-minutes"]), r"\midrule"]
    lines += [
        line(map(escape, [*key, files[key], round(seconds[key] / 60)])) for key in sorted(files)
    ]
    return tabular("lllrr", lines)


def comparison_table(rows: Sequence[Row]) -> str:
    """For each cell and variant, the final nodes and the failed solves."""
    names = list(dict.fromkeys(row["variant"] for row in rows))
    lines = spanning(("", 3), *((prose(VARIANTS[name].label), 2) for name in names))
    lines += [line(["", "$p$", prose("n_opt"), *["$n$", "failed"] * len(names)]), r"\midrule"]
    for (domain, degree), group in groupby(rows, cell_of):
        own = {row["variant"]: row for row in group}
        counts = [own[name][key] for name, key in product(names, ("nodes", "failed_solves"))]
        cells = map(escape, [degree, own[names[0]]["n_opt"], *counts])
        lines.append(line([domain_label(domain), *cells]))
    return tabular("lrr" + "rr" * len(names), lines)


def table(name: str, results: Path) -> str:
    """The text of paper/tables/<name>.tex."""

    def rows(stem: str) -> list[Row]:
        return read_rows(results / f"{stem}.csv")

    if name in ("alternatives", "choices"):
        return variants_table(rows("findings"), CHOICES if name == "choices" else ALTERNATIVES)
    if name == "hardware":
        return hardware_table(rows_if_any(results / MADE))
    if name.startswith("comparison"):
        return comparison_table(rows(name))
    if name in (own := {"claims": claims_table, "iterations": iterations_table}):
        return own[name](rows(name))
    proved = (
        {cell_of(row): row["proved"] for row in rows(stem)} for stem in ("proofs", "replicated")
    )
    return count_table([row for row in rows("counts") if row["domain"] == name], *proved)
