"""The relative error against degree and against nodes."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from nodeelim.common.colours import BLUE, GREEN, ORANGE, RED
from nodeelim.replication.analysis.ratios import REFERENCE
from nodeelim.replication.figures.style import new_figure, not_run
from nodeelim.replication.schemas import ERRORS
from nodeelim.replication.typesetting.latex import domain_label

CURVES = {
    "tensor": ("Duffy tensor rule", "s--", RED),
    "triangle-product": ("two triangle rules", "^:", ORANGE),
    "authors": ("authors' rule", "x-", "0.25"),
    "replicated": ("replicated rule", "D-", GREEN),
    "eliminated": ("", "o-", BLUE),
}


def data(sources: list[Path], domain: str, maker: str) -> pd.DataFrame:
    """`maker` is the label of the run's own rules."""
    errors = ERRORS.joined(sources)
    return errors[errors.domain == domain].assign(maker=maker)


def draw(rows: pd.DataFrame) -> Figure:
    errors, title = rows[rows.rule != REFERENCE], domain_label(rows.domain.iloc[0])
    if errors.empty:
        return not_run(f"on {title}, the reference still changes by {rows.relative.item():.0e}")
    figure = new_figure(2.15)
    by_degree, by_nodes = figure.subplots(1, 2, sharey=True)
    for axes, column, label in (
        (by_degree, "degree", "degree $p$"),
        (by_nodes, "nodes", "nodes $n$"),
    ):
        for kind, (name, style, colour) in CURVES.items():
            if len(own := errors[errors.rule == kind]):
                size, name = (4, name) if name else (2.5, own.maker.iloc[0])
                axes.semilogy(
                    own[column], own.relative, style, color=colour, label=name, markersize=size
                )
        axes.set_xlabel(label)
        axes.grid()
    degrees = sorted(set(errors.degree))
    by_degree.set_xticks(degrees[:: 1 + (len(degrees) > 10)])
    by_degree.set_ylabel("largest relative error")
    by_nodes.set_xscale("log")
    by_nodes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    by_nodes.xaxis.set_major_formatter(ScalarFormatter())
    by_nodes.xaxis.set_minor_formatter(NullFormatter())
    by_nodes.legend(title=title, loc="lower left", fontsize=8, labelspacing=0.2)
    return figure
