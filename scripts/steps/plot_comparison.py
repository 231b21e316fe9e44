"""PDF PNG COMPARISON: final nodes, failed solves and time of each variant."""

import sys

import numpy as np
import pandas as pd
from figure_style import COLOURS, new_figure, save
from matplotlib.ticker import MaxNLocator

from nodeelim.replication.tables import VARIANTS, domain_label

pdf, png, comparison = sys.argv[1:]
rows = pd.read_csv(comparison).eval("excess = nodes - n_opt")
assert isinstance(rows, pd.DataFrame)
measures = {
    "excess": r"nodes above $n_\mathrm{opt}$",
    "failed_solves": "failed solves",
    "seconds": "seconds",
}
cases = rows[rows["variant"] == "fast"]
places = np.arange(len(cases))

figure = new_figure(5.2)
panels = figure.subplots(3, sharex=True)
for axes, (column, title) in zip(panels, measures.items(), strict=True):
    for k, (variant, (label, _)) in enumerate(VARIANTS.items()):
        values = rows[rows["variant"] == variant][column]
        axes.plot(places + 0.15 * (k - 2), values, "osD^*"[k], color=COLOURS[k], label=label)
    for border in places[1:] - 0.5:
        axes.axvline(border, color="0.85", linewidth=0.6)
    axes.set_ylabel(title)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.grid(axis="y")
panels[2].set_yscale("log")
names = [f"{domain_label(d)}, {p}" for d, p in zip(cases["domain"], cases["degree"], strict=True)]
panels[2].set_xticks(places, names, rotation=45, ha="right", rotation_mode="anchor")
panels[2].set_xlabel("domain, degree")
figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
save(figure, [pdf, png])
