"""The tables of the report's sections on accuracy."""

from math import isinf

import pandas as pd

from nodeelim.replication.analysis import touching
from nodeelim.replication.analysis.ratios import DECIMALS, SIMPLICES
from nodeelim.replication.schemas import NOT_RUN
from nodeelim.replication.typesetting.latex import domain_label, line, prose, spanning, tabular

#: For each row of the table of ratios: its label, and the id and the measure of its finding.
RATIO_ROWS = (
    ("Equal degree: error, replicated / tensor", "replicated-over-tensor", "equal degree"),
    ("Equal degree: error, authors' / tensor", "authors-over-tensor", "equal degree"),
    ("Equal nodes: error, tensor / replicated", "tensor-over-replicated", "equal nodes"),
    ("Equal error: nodes, tensor / replicated", "tensor-over-replicated", "equal error"),
    (r"Equal degree: $\|e_{p+1}\|$, replicated / tensor", "length", "equal degree"),
)
TOUCHING_RULES = {
    touching.LEGENDRE: "Legendre",
    touching.JACOBI: "Jacobi",
    **{name: domain_label(name) for name in touching.CATALOGUE_DOMAINS},
}


def ratios_table(findings: pd.DataFrame) -> str:
    """The replicated rules against the tensor rules: each mean ratio, with its range."""
    rows = findings.dropna(subset="value").set_index(["id", "measure"])
    domains = (*SIMPLICES, "T2xT2")

    def cell(domain: str, name: str, measure: str) -> str:
        has_no_prefix = domain == "T2xT2" and name != "length"
        key = (name if has_no_prefix else f"{domain}/{name}"), measure
        if key not in rows.index:
            return NOT_RUN
        row = rows.loc[key]
        return f"{row.value:.{DECIMALS}f} ({_two_digits(row.low)}--{_two_digits(row.high)})"

    lines = [line(["", *map(domain_label, domains)]), r"\midrule"]
    for label, name, measure in RATIO_ROWS:
        lines.append(line([label, *(cell(domain, name, measure) for domain in domains)]))
    return tabular("@{}lllll@{}", lines)


def _two_digits(number: float) -> str:
    return f"{number:.1f}" if number < 10 else f"{number:.0f}"


def touching_table(errors: pd.DataFrame) -> str:
    """The nodes that each family of rules needs for each tolerance. The fewest are bold."""
    width = len(TOUCHING_RULES)
    titles = [(f"error {prose(f'{tolerance:.0e}')}", width) for tolerance in touching.TOLERANCES]
    lines = spanning(("", 2), *titles)
    lines += [line(["kernel", "contact", *[*TOUCHING_RULES.values()] * len(titles)]), r"\midrule"]
    for labels, rows in touching.tabulate_nodes(errors).groupby(["kernel", "contact"], sort=False):
        cells = []
        for _, row in rows[list(TOUCHING_RULES)].iterrows():
            cells += [_format_nodes(nodes, row.min()) for nodes in row]
        lines.append(line([*labels, *cells]))
    return tabular("ll" + "r" * width * len(titles), lines)


def _format_nodes(nodes: float, fewest: float) -> str:
    if isinf(nodes):
        return "not reached"
    return rf"\textbf{{{nodes:.0f}}}" if nodes == fewest else f"{nodes:.0f}"
