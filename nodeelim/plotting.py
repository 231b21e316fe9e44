"""Plots of rules. Each node is drawn as a disk whose radius is proportional to its weight."""

import io
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

from nodeelim.common.arrays import Array
from nodeelim.common.colours import BLUE
from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, write_atomically
from nodeelim.domains.ball import Ball
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.domains.product import Product
from nodeelim.domains.triangulated import Bounded, Triangulated
from nodeelim.rules.rule import Rule

EQUILATERAL = np.array([[1, 0], [-0.5, np.sqrt(3) / 2]])  # images of T2's two coordinates
LARGEST_DIMENSION = 6
UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def draw_nodes(axes: Axes, rule: Rule, pair: tuple[int, int] = (0, 1)) -> None:
    """Draw two coordinates of the nodes, and the domain's outline. T2 is drawn equilateral."""
    nodes = np.pad(rule.nodes, ((0, 0), (0, 1)))[:, pair]
    outlines = _outlines(rule.region, pair)
    if rule.domain == "T2":
        nodes = nodes @ EQUILATERAL
        outlines = [outlines[0] @ EQUILATERAL]
    extent = np.ptp(np.vstack(outlines), axis=0)
    to_scale = extent.min() > extent.max() / 20 or rule.region.dim == 1
    size = abs(rule.weights) / abs(rule.weights).max() * 0.42 / np.sqrt(len(rule) + 4)
    widths, heights = (size * (extent.max() if to_scale else side) for side in extent)
    for outline in outlines:
        axes.plot(*np.vstack([outline, outline[:1]]).T, color="0.2", linewidth=0.8)
    axes.add_collection(
        EllipseCollection(
            widths,
            heights,
            np.zeros(len(rule)),
            units="xy",
            offsets=nodes,
            offset_transform=axes.transData,
            facecolors=BLUE,
            alpha=0.55,
            linewidths=0,
        )
    )
    axes.plot(*nodes.T, ".", color="0.1", markersize=1.2, markeredgewidth=0)
    axes.set_aspect("equal" if to_scale else "auto")
    if rule.domain == "T2":
        axes.set_axis_off()
    else:
        axes.set_xlabel(f"$x_{pair[0] + 1}$")
        if rule.region.dim > 1:
            axes.set_ylabel(f"$x_{pair[1] + 1}$")


def _outlines(domain: Domain, pair: tuple[int, int]) -> list[Array]:
    if isinstance(domain, Measure):
        return _outlines(domain.support, pair)
    if isinstance(domain, Bounded):
        return [ring[:, pair] for ring in domain.rings]
    if isinstance(domain, Ball):
        angles = np.linspace(0, 2 * np.pi, 200)
        return [np.column_stack([np.cos(angles), np.sin(angles) * (domain.dim > 1)])]
    corners = domain.vertices() if isinstance(domain, Product) else domain.markers()
    if isinstance(domain, Triangulated):
        corners = domain.frame.to_world(domain.vertices).astype(float)
    points = np.pad(corners, ((0, 0), (0, 1)))[:, pair]
    if domain.dim == 1:
        return [points]
    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    return [points[ConvexHull(scaled, qhull_options="QJ").vertices]]


def plot(rule: Rule) -> Figure:
    """Plot the nodes or, above two dimensions, their projection on each pair of coordinates."""
    if rule.region.dim > LARGEST_DIMENSION:
        raise InputError(f"plots go up to dimension {LARGEST_DIMENSION}, not {rule.region.dim}")
    pairs = list(combinations(range(max(rule.region.dim, 2)), 2))
    columns = {1: 1, 3: 3, 6: 3}.get(len(pairs), 5)
    rows = len(pairs) // columns
    side = 5 if len(pairs) == 1 else 3
    figure = Figure(figsize=(side * columns, side * rows + 0.3), layout="constrained")
    for axes, pair in zip(figure.subplots(rows, columns, squeeze=False).flat, pairs, strict=True):
        draw_nodes(axes, rule, pair)
    figure.suptitle(f"{rule.domain}, degree {rule.degree}, {len(rule)} nodes")
    return figure


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write png, pdf or svg atomically, without a time stamp."""
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in UNDATED:
        raise InputError(f"cannot write {path}: a picture's name ends in .png, .pdf or .svg")
    write_atomically(path, picture(figure, kind, {}))


def picture(figure: Figure, kind: str, metadata: dict[str, str]) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=200, metadata=UNDATED[kind] | metadata)
    return buffer.getvalue()
