"""LaTeX from the result files. Each function is pure, so the audit can run it again."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from nodeelim.replication.records import Row, read_rows

COLUMNS = 10  # degrees side by side; a longer table is folded in two
#: The variants of the comparison: their label, and the criterion and penalty of the paper's method.
VARIANTS: dict[str, tuple[str, tuple[str, bool] | None]] = {
    "linearized": ("linearized", ("linearized", True)),
    "linearized-no-penalty": ("linearized, no penalty", ("linearized", False)),
    "column-norm": ("column norm", ("column-norm", True)),
    "column-norm-no-penalty": ("column norm, no penalty", ("column-norm", False)),
    "fast": ("fast", None),
}
_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
)


def escape(text: object) -> str:
    """Text that LaTeX prints as it is."""
    return str(text).translate(_ESCAPES)


def domain_label(name: str) -> str:
    """Math for a domain's name, which both LaTeX and matplotlib read."""
    if not name[1:2].isdigit():
        return escape(name)
    return "$" + r" \times ".join(f"{part[0]}_{{{part[1:]}}}" for part in name.split("x")) + "$"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _tabular(columns: str, lines: Sequence[str], kind: str = "tabular") -> str:
    return "\n".join(
        [
            rf"\begin{{{kind}}}{{{columns}}}",
            r"\toprule",
            *lines,
            r"\bottomrule",
            rf"\end{{{kind}}}",
            "",
        ]
    )


def _count(nodes: str, symmetry: str = "none") -> str:
    return escape(nodes or "--") + (r"\rlap{$^*$}" if nodes and symmetry != "none" else "")


def count_table(rows: Sequence[Row]) -> str:
    """One of Tables 1-4. A star marks a rule that was built under symmetry."""
    width = len(rows) if len(rows) <= COLUMNS else -(-len(rows) // 2)
    lines: list[str] = []
    for start in range(0, len(rows), width):
        part = rows[start : start + width]
        body = {
            r"$n_\mathrm{tp}$": [_count(r["n_tp"]) for r in part],
            r"$n_\mathrm{elim}$, published": [_count(r["published"]) for r in part],
            r"$n_\mathrm{elim}$, this run": [_count(r["n_elim"], r["symmetry"]) for r in part],
            r"$n_\mathrm{elim}$, catalogue": [
                _count(r["catalog"], r["catalog_symmetry"]) for r in part
            ],
            r"$n_\mathrm{opt}$": [_count(r["n_opt"]) for r in part],
            r"$i_\mathrm{opt}$, this run": [
                f"{int(r['n_opt']) / int(r['n_elim']):.2f}" for r in part
            ],
        }
        lines += [r"\midrule"] * bool(start)
        lines += [_line(["degree", *(escape(r["degree"]) for r in part)]), r"\midrule"]
        lines += [_line([label, *cells]) for label, cells in body.items()]
    return _tabular("l" + "r" * width, lines)


def numbers(rows: Sequence[Row], settings: Mapping[str, Any]) -> str:
    """A macro for each number in the report's text."""
    compared = [(int(r["n_elim"]), int(r["published"])) for r in rows if r["published"]]
    values = {
        "RuleCount": len(rows),
        "RunTotal": sum(ours for ours, _ in compared),
        "PublishedTotal": sum(theirs for _, theirs in compared),
        "CatalogTotal": sum(int(r["catalog"] or 0) for r in rows),
        "OptimalTotal": sum(int(r["n_opt"]) for r in rows),
        "FewerCount": sum(ours < theirs for ours, theirs in compared),
        "EqualCount": sum(ours == theirs for ours, theirs in compared),
        "MoreCount": sum(ours > theirs for ours, theirs in compared),
        "SampleCount": settings["samples"],
        "RunMethod": " and ".join(sorted({r["method"] for r in rows})),
        "RunSeed": settings["seed"],
        "RunScope": settings["scope"],
    }
    return "".join(
        f"\\newcommand{{\\{name}}}{{{escape(value)}}}\n" for name, value in values.items()
    )


def claims_table(rows: Sequence[Row]) -> str:
    lines = [
        _line(["Claim", "Published", "Ours", "Verdict, and its rule"]),
        r"\midrule",
        r"\endhead",
    ]
    for row in rows:
        verdict = rf"\textbf{{{escape(row['verdict'])}}}: {escape(row['reason'])}"
        lines += [
            _line([*(escape(row[k]) for k in ("claim", "published", "ours")), verdict]),
            r"\addlinespace",
        ]
    widths = 0.25, 0.13, 0.26, 0.25
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in widths)
    return _tabular(columns, lines, "longtable")


def comparison_table(rows: Sequence[Row]) -> str:
    """Final nodes, failed solves and seconds of each variant."""
    titles = [label.replace(", ", r",\\") for label, _ in VARIANTS.values()]
    lines = [
        _line(["", "", "", *(rf"\multicolumn{{3}}{{c}}{{\shortstack{{{t}}}}}" for t in titles)]),
        "".join(rf"\cmidrule(lr){{{4 + 3 * k}-{6 + 3 * k}}}" for k in range(len(titles))),
        _line(["", "$p$", r"$n_\mathrm{opt}$", *["$n$", "failed", "s"] * len(titles)]),
        r"\midrule",
    ]
    for (domain, degree, n_opt), group in groupby(
        rows, lambda r: (r["domain"], r["degree"], r["n_opt"])
    ):
        cells = [
            x for r in group for x in (r["nodes"], r["failed_solves"], f"{float(r['seconds']):.2f}")
        ]
        lines.append(_line([domain_label(domain), *map(escape, [degree, n_opt, *cells])]))
    return _tabular("l" + "r" * (2 + 3 * len(titles)), lines)


def render(name: str, results: Path, settings: Mapping[str, Any]) -> str:
    """The text of paper/tables/<name>.tex."""
    if name == "claims":
        return claims_table(read_rows(results / "claims.csv"))
    if name.startswith("comparison"):
        return comparison_table(read_rows(results / f"{name}.csv"))
    counts = read_rows(results / "counts.csv")
    if name == "numbers":
        return numbers(counts, settings)
    return count_table([row for row in counts if row["domain"] == name])
