"""The look that all figures share."""

from collections.abc import Iterable

import matplotlib
from matplotlib.figure import Figure

from nodeelim.plotting import save_figure

WIDTH = 6.3  # inches: the report's text width
COLOURS = ("#0072B2", "#56B4E9", "#D55E00", "#E69F00", "#000000")  # Okabe and Ito's

matplotlib.rcParams.update(
    {
        "font.family": "STIXGeneral",
        "mathtext.fontset": "stix",
        "font.size": 10,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "0.9",
        "legend.frameon": False,
        "lines.linewidth": 1.1,
        "lines.markersize": 4,
        "pdf.fonttype": 42,
    }
)


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def save(figure: Figure, paths: Iterable[str]) -> None:
    for path in paths:
        save_figure(figure, path)
