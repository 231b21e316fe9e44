"""The catalogue's node count over the best known count, in the contested cases."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nodeelim.catalog.standings import cases_with
from nodeelim.common.colours import BLUE, RED
from nodeelim.replication.figures.style import figure_with_margins
from nodeelim.replication.typesetting.latex import domain_label

KINDS = {"auto": ("any symmetry", "o", BLUE), "full": ("fully symmetric", "^", RED)}
COLUMNS = 3
LEAST_RANGE = 0.03  # on each side of 1, so that a panel of ties has a readable scale


def data(records: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(cases_with(records, symmetry, contested=True) for symmetry in KINDS)


def draw(records: pd.DataFrame) -> Figure:
    domains = records.groupby("domain", sort=False)
    lines = -(-len(domains) // COLUMNS)
    figure = figure_with_margins(0.6 + 1.5 * lines, left=0.65, right=0.08, bottom=0.45, top=0.5)
    figure.subplots_adjust(wspace=0.36, hspace=0.5)
    for number, (domain, rows) in enumerate(domains, start=1):
        axes = figure.add_subplot(lines, COLUMNS, number)
        axes.axhline(1, color="0.5", linewidth=0.7)
        for symmetry, (name, marker, colour) in KINDS.items():
            points = rows[rows.symmetry == symmetry]
            ratios = (points.nodes / points.best_known).astype(float)
            axes.plot(points.degree, ratios, marker, color=colour, markersize=2.2, label=name)
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, 1 - LEAST_RANGE), max(high, 1 + LEAST_RANGE))
        axes.set_title(domain_label(domain), y=1, pad=4)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.tick_params(labelsize=8)
    figure.supxlabel("degree", fontsize=10)
    figure.supylabel("nodes / best known", fontsize=10)
    figure.legend(*axes.get_legend_handles_labels(), loc="upper center", ncols=2, markerscale=2)
    return figure
