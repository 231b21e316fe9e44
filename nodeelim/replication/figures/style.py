"""The look that all figures share."""

from matplotlib.figure import Figure

from nodeelim.replication.schemas import NOT_RUN

WIDTH = 6.3  # inches: the report's text width
STYLE = {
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
    "pdf.compression": 0,  # the bytes of a compressed stream depend on the system's zlib
}


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def figure_with_margins(
    height: float, left: float, right: float, bottom: float, top: float
) -> Figure:
    """A figure with fixed margins, in inches. It is drawn faster than with automatic layout."""
    figure = Figure(figsize=(WIDTH, height))
    figure.subplots_adjust(
        left=left / WIDTH,
        right=1 - right / WIDTH,
        bottom=bottom / height,
        top=1 - top / height,
    )
    return figure


def not_run(reason: str = "") -> Figure:
    """The placeholder for a figure that has no data."""
    figure = new_figure(0.8)
    figure.text(0.5, 0.5, f"{NOT_RUN}: {reason}" if reason else NOT_RUN, ha="center", va="center")
    return figure
