"""The final nodes and failed solves of each variant, for the target `comparison`."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nodeelim.common.records import Row
from nodeelim.replication.design import VARIANTS
from nodeelim.replication.figures.style import BLUE, ORANGE, RED, SKY, new_figure
from nodeelim.replication.printed import cell_of
from nodeelim.replication.typesetting.latex import domain_label


def draw(rows: list[Row]) -> Figure:
    cells, names = (
        list(dict.fromkeys(map(key, rows))) for key in (cell_of, lambda r: r["variant"])
    )
    figure = new_figure(4.2)
    excess, failed = figure.subplots(2, sharex=True)
    for k, (name, marker, colour) in enumerate(
        zip(names, "osD^", (BLUE, RED, SKY, ORANGE), strict=True)
    ):
        own = [row for row in rows if row["variant"] == name]
        places = [cells.index(cell_of(row)) + 0.18 * (k - 1.5) for row in own]
        above = [int(row["nodes"]) - int(row["n_opt"]) for row in own]
        excess.plot(places, above, marker, color=colour, label=VARIANTS[name].label)
        failed.plot(places, [int(row["failed_solves"]) for row in own], marker, color=colour)
    for axes, title in ((excess, r"nodes above $n_\mathrm{opt}$"), (failed, "failed solves")):
        for border in range(1, len(cells)):
            axes.axvline(border - 0.5, color="0.85", linewidth=0.6)
        axes.set_ylabel(title)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    labels = [f"{domain_label(domain)}, {degree}" for domain, degree in cells]
    failed.set_xticks(range(len(cells)), labels, rotation=45, ha="right", rotation_mode="anchor")
    failed.set_xlabel("domain, degree")
    figure.legend(loc="outside upper center", ncols=2)
    return figure
