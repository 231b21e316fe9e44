"""PDF PNG ERRORS DOMAIN: the relative error against degree and against nodes."""

import sys

import pandas as pd
from figure_style import COLOURS, new_figure, save
from matplotlib.ticker import MaxNLocator

from nodeelim.replication.tables import domain_label

pdf, png, errors, domain = sys.argv[1:]
rows = pd.read_csv(errors).query("domain == @domain")
figure = new_figure(2.45)
panels = figure.subplots(1, 2, sharey=True)
for axes, column, label in zip(
    panels, ("degree", "nodes"), ("degree $p$", "nodes $n$"), strict=True
):
    for kind, name, style, colour in (
        ("tensor", "Duffy tensor rule", "s--", COLOURS[2]),
        ("eliminated", "node elimination", "o-", COLOURS[0]),
    ):
        part = rows[rows["rule"] == kind]
        axes.semilogy(part[column], part["relative"], style, color=colour, label=name)
    axes.set_xlabel(label)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.grid()
panels[0].set_xticks(sorted(set(rows["degree"]))[:: 2 if len(rows) > 20 else 1])
panels[0].set_ylabel("largest relative error")
panels[1].legend(title=domain_label(domain), loc="upper right")
save(figure, [pdf, png])
