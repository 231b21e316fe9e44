"""The error of two rules on T2xT2, and the integrand, block by block."""

import pandas as pd
from matplotlib.figure import Figure

from nodeelim.replication.design import BLOCK_DEGREES
from nodeelim.replication.figures.errors import CURVES
from nodeelim.replication.figures.style import new_figure
from nodeelim.replication.typesetting.latex import domain_label

BAR = 0.36


def data(blocks: pd.DataFrame) -> pd.DataFrame:
    return blocks[blocks.degree.isin(BLOCK_DEGREES)]


def draw(blocks: pd.DataFrame) -> Figure:
    figure = new_figure(2.0)
    panels = figure.subplots(1, blocks.degree.nunique(), sharey=True, squeeze=False)[0]
    for axes, (degree, rows) in zip(panels, blocks.groupby("degree"), strict=True):
        for shift, kind in ((-BAR / 2, "tensor"), (BAR / 2, "replicated")):
            bars = rows[rows.rule == kind]
            name, _, colour = CURVES[kind]
            shares = bars.squared_error / bars.squared_error.sum()
            axes.bar(bars.block + shift, shares, BAR, color=colour, label=f"error of the {name}")
        axes.plot(bars.block, bars.integrand_share, "k.-", label="integrand")
        axes.set_xticks(bars.block)
        axes.set_xlabel("block $i$: the degree on the first triangle")
        axes.set_title(f"{domain_label('T2xT2')}, $p = {degree}$")
    panels[0].set_ylabel("share")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
