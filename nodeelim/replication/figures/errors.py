"""The relative error against degree and against nodes."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from nodeelim.common.records import Row, read_rows
from nodeelim.replication.figures.style import BLUE, GREEN, ORANGE, RED, new_figure
from nodeelim.replication.typesetting.latex import domain_label

CURVES = {
    "tensor": ("Duffy tensor rule", "s--", RED),
    "triangle-product": ("two triangle rules", "^:", ORANGE),
    "replicated": ("replicated (stored)", "D-", GREEN),
    "eliminated": ("this run", "o-", BLUE),
}


def data(results: Path, domain: str) -> list[Row]:
    return [row for row in read_rows(results / "errors.csv") if row["domain"] == domain]


def draw(rows: list[Row]) -> Figure:
    figure = new_figure(2.45)
    by_degree, by_nodes = figure.subplots(1, 2, sharey=True)
    for axes, column, label in (
        (by_degree, "degree", "degree $p$"),
        (by_nodes, "nodes", "nodes $n$"),
    ):
        for kind, (name, style, colour) in CURVES.items():
            if own := [(int(r[column]), float(r["relative"])) for r in rows if r["rule"] == kind]:
                size = 2.5 if kind == "eliminated" else 4
                axes.semilogy(
                    *zip(*own, strict=True), style, color=colour, label=name, markersize=size
                )
        axes.set_xlabel(label)
        axes.grid()
    degrees = sorted({int(row["degree"]) for row in rows})
    by_degree.set_xticks(degrees[:: 1 + (len(degrees) > 10)])
    by_degree.set_ylabel("largest relative error")
    by_nodes.set_xscale("log")
    by_nodes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    by_nodes.xaxis.set_major_formatter(ScalarFormatter())
    by_nodes.xaxis.set_minor_formatter(NullFormatter())
    by_nodes.legend(title=domain_label(rows[0]["domain"]), loc="lower left", fontsize=9)
    return figure
