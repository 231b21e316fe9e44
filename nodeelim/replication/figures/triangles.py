"""Nodes on the equilateral triangle, with radius showing weight."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from nodeelim.plotting import draw_nodes
from nodeelim.replication.design import DISCUSSED_DEGREES
from nodeelim.replication.figures.style import new_figure
from nodeelim.rules.rule import Rule


def data(rules: Sequence[Rule], perturbed: Sequence[Rule] = ()) -> list[dict[str, Any]]:
    panels = []
    for rule in sorted([*rules, *perturbed], key=lambda rule: rule.degree):
        title = f"degree {rule.degree}, {len(rule)} nodes"
        if "perturbed_start" in rule.provenance:
            title += ",\nfrom a perturbed start"
        numbers = {"nodes": rule.nodes.tolist(), "weights": rule.weights.tolist()}
        panels.append({"title": title, "degree": rule.degree, **numbers})
    return panels


def draw(panels: list[dict[str, Any]]) -> Figure:
    """The small rules form a square on the left, and a large one fills the right half."""
    figure = new_figure(3.0)
    has_a_large_rule = panels[-1]["degree"] not in DISCUSSED_DEGREES
    grid = figure.add_gridspec(2, 4 if has_a_large_rule else 2)
    for number, panel in enumerate(panels):
        is_small = panel["degree"] in DISCUSSED_DEGREES
        axes = figure.add_subplot(grid[divmod(number, 2)] if is_small else grid[:, 2:])
        draw_nodes(axes, Rule("T2", panel["degree"], panel["nodes"], panel["weights"]))
        axes.text(0.5, 0, panel["title"], ha="center", va="top", transform=axes.transAxes)
    return figure
