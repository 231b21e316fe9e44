"""PDF PNG: how the starting rules are made, drawn from the routes that the code takes."""

import sys

from figure_style import COLOURS, new_figure, save

from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.replication.tables import domain_label

GOALS = ("C4", "T2xC2", "T2xT2", "T3xC1", "T4")
figure = new_figure(3.1)
axes = figure.subplots()
places: dict[str, tuple[float, float]] = {}


def draw(domain: Domain, row: float) -> None:
    """A domain's box, and the arrow from the one that it starts from."""
    if domain.name in places:
        return
    parts = domain.parts()
    x, y = places[domain.name] = (domain.dim, -row if parts else -0.5)
    colour = COLOURS[2] if domain.name in GOALS else "0.3" if parts else COLOURS[0]
    box = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": colour}
    label = axes.text(x, y, domain_label(domain.name), ha="center", va="center", bbox=box)
    if parts:
        draw(parts[0], row)
        start = places[parts[0].name]
        arrow = {
            "arrowstyle": "-|>",
            "color": "0.3",
            "shrinkB": 2,
            "patchB": label.get_bbox_patch(),
        }
        axes.annotate("", (x, y), start, arrowprops=arrow, zorder=1)
        step = "Duffy" if len(parts) == 1 else rf"$\otimes\,${domain_label(parts[1].name)}"
        middle = (start[0] + x) / 2, (start[1] + y) / 2
        axes.text(*middle, step, ha="center", va="center", bbox={"color": "white", "pad": 1.5})


for number, goal in enumerate(GOALS):
    draw(as_domain(goal), number)
axes.text(0.85, -3.75, "Each arrow makes a starting rule;\nnode elimination follows at its tip.")
axes.text(1, -0.05, "Gauss", ha="center", color=COLOURS[0])
axes.set(xlim=(0.8, 4.25), ylim=(0.6 - len(GOALS), 0.4))
axes.set_axis_off()
save(figure, sys.argv[1:])
