"""Nodes on the equilateral triangle, with radius showing weight."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from nodeelim.plotting import draw_nodes
from nodeelim.replication.figures.style import new_figure
from nodeelim.rules.loading import load
from nodeelim.rules.rule import Rule


def data(sources: list[Path]) -> list[dict[str, Any]]:
    return [
        {
            "degree": r.degree,
            "nodes": r.nodes.tolist(),
            "weights": r.weights.tolist(),
            "method": r.provenance["method"],
        }
        for r in map(load, sources)
    ]


def draw(rules: list[dict[str, Any]]) -> Figure:
    figure = new_figure(5.8)
    for number, own in enumerate(rules, start=1):
        axes, rule = (
            figure.add_subplot(2, 2, number),
            Rule("T2", own["degree"], own["nodes"], own["weights"]),
        )
        draw_nodes(axes, rule)
        axes.set_title(f"degree {rule.degree}, {len(rule)} nodes, method {own['method']}", y=-0.06)
    return figure
