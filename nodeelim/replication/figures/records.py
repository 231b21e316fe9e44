"""The catalogue's count over the best known, against degree, for each domain."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nodeelim.common.records import Row, read_rows
from nodeelim.replication.figures.style import BLUE, RED, new_figure
from nodeelim.replication.standings import cells_with
from nodeelim.replication.typesetting.latex import domain_label

KINDS = {"auto": ("any symmetry", "o", BLUE), "full": ("fully symmetric", "^", RED)}
COLUMNS = 4
LEAST_RANGE = 0.03  # on each side of 1, so that a panel of ties does not magnify nothing


def data(results: Path) -> list[Row]:
    return [row for row in read_rows(results / "records.csv") if row["best_known"]]


def draw(rows: list[Row]) -> Figure:
    domains = list(dict.fromkeys(row["domain"] for row in rows))
    lines = -(-len(domains) // COLUMNS)
    figure, handles = new_figure(0.8 + 1.45 * lines), {}
    for number, domain in enumerate(domains, start=1):
        axes = figure.add_subplot(lines, COLUMNS, number)
        axes.axhline(1, color="0.5", linewidth=0.7)
        for symmetry, (name, marker, colour) in KINDS.items():
            for contested in (True, False):
                own = [r for r in cells_with(rows, symmetry, contested) if r["domain"] == domain]
                ratios = [int(row["nodes"]) / int(row["best_known"]) for row in own]
                (line,) = axes.plot(
                    [int(row["degree"]) for row in own],
                    ratios,
                    marker,
                    color=colour,
                    markersize=2.8,
                    markeredgewidth=0.6,
                    markerfacecolor=colour if contested else "none",
                )
                handles[f"{name}, {'contested' if contested else 'not contested'}"] = line
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, 1 - LEAST_RANGE), max(high, 1 + LEAST_RANGE))
        axes.set_title(domain_label(domain), pad=2)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.tick_params(labelsize=8)
    figure.supxlabel("degree", fontsize=10)
    figure.supylabel("nodes over the best known", fontsize=10)
    figure.legend(handles.values(), handles, loc="outside upper center", ncols=2, markerscale=1.6)
    return figure
