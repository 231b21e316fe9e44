"""The largest error against degree and against nodes."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from nodeelim.common.colours import BLUE, GREEN, ORANGE, RED
from nodeelim.replication.analysis.largest_errors import ROUNDING
from nodeelim.replication.analysis.ratios import REFERENCE, RESOLUTION
from nodeelim.replication.figures.style import figure_with_margins, not_run
from nodeelim.replication.typesetting.latex import domain_label

#: For each kind of rule: its label, its line and its colour.
CURVES = {
    "tensor": ("tensor rule", "s--", RED),
    "triangle-product": ("two rules on $T_2$", "^:", ORANGE),
    "authors": ("authors' rule", "x", "black"),
    "replicated": ("replicated rule", "D-", GREEN),
    "eliminated": ("", "o-", BLUE),
}
#: The curves often coincide, so the authors' marks are large and on top, and ours small.
LOOKS: dict[str, dict[str, Any]] = {
    "authors": {"markersize": 6.5, "markeredgewidth": 0.8, "zorder": 3},
    "eliminated": {"markersize": 2.5},
}
LIMIT = "reference's limit"


def data(errors: pd.DataFrame, domain: str, measure: str, solver: str = "") -> pd.DataFrame:
    """The rows of one domain. `measure` is the setting `error`, and `solver` the label of the rules
    in results/rules/."""
    return errors[errors.domain == domain].assign(measure=measure, solver=solver)


def draw(rows: pd.DataFrame) -> Figure:
    errors = rows[rows.rule != REFERENCE]
    title = domain_label(rows.domain.iloc[0])
    reference = rows[rows.rule == REFERENCE]
    change = reference.relative.max()
    if errors.empty:
        return not_run(f"on {title}, the reference still changes by {change:.0e}")
    figure = figure_with_margins(2.05, left=0.65, right=1.3, bottom=0.45, top=0.3)
    by_degree, by_nodes = figure.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.05})
    for axes, column, label in (
        (by_degree, "degree", "degree $p$"),
        (by_nodes, "nodes", "nodes $n$"),
    ):
        for kind, (name, style, colour) in CURVES.items():
            if len(curve := errors[errors.rule == kind]):
                label_and_look = {"label": name or curve.solver.iloc[0]} | LOOKS.get(kind, {})
                axes.semilogy(curve[column], curve.error, style, color=colour, **label_and_look)
        if change > ROUNDING:
            axes.axhline(
                RESOLUTION * reference.error.max(), color="0.4", linestyle=":", label=LIMIT
            )
        axes.set_xlabel(label)
        axes.grid()
    degrees = sorted(set(errors.degree))
    by_degree.set_xticks(degrees[:: 1 + (len(degrees) > 10)])
    by_degree.set_ylabel(f"largest {rows.measure.iloc[0]} error")
    by_nodes.set_xscale("log")
    by_nodes.xaxis.set_major_locator(LogLocator(subs=(1, 3) if errors.nodes.max() < 300 else (1,)))
    by_nodes.xaxis.set_major_formatter(ScalarFormatter())
    by_nodes.xaxis.set_minor_formatter(NullFormatter())
    by_degree.set_title(f"{title}: error against degree")
    by_nodes.set_title(f"{title}: error against nodes")
    by_nodes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, handletextpad=0.4)
    return figure
