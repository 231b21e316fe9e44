"""The look that all figures share, and the mark of the data that each was drawn from."""

import hashlib
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from nodeelim import plotting
from nodeelim.common.files import write_atomically

Draw = Callable[[Any], Figure]

WIDTH = 6.3  # inches: the report's text width
BLUE = plotting.BLUE  # these five are Okabe and Ito's
SKY, RED, ORANGE, GREEN = "#56B4E9", "#D55E00", "#E69F00", "#009E73"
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
}


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def mark(data: Any) -> str:
    return f"data {hashlib.sha256(json.dumps(data).encode()).hexdigest()}"


def rendered(draw: Draw, data: Any, kind: str) -> bytes:
    with matplotlib.style.context(["default", STYLE]):
        return plotting.picture(draw(data), kind, {"Keywords": mark(data)})


def save(draw: Draw, data: Any, paths: Iterable[str]) -> None:
    for path in map(Path, paths):
        write_atomically(path, rendered(draw, data, path.suffix[1:]))
