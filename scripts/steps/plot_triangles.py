"""PDF PNG RULE ...: nodes on the equilateral triangle, with radius showing weight."""

import sys

from figure_style import new_figure, save

import nodeelim
from nodeelim.plotting import draw_nodes

pdf, png, *paths = sys.argv[1:]
figure = new_figure(5.8)
for axes, path in zip(figure.subplots(2, 2).flat, paths, strict=True):
    rule = nodeelim.load(path)
    draw_nodes(axes, rule)
    axes.set_title(f"degree {rule.degree}, {len(rule)} nodes", y=-0.06)
save(figure, [pdf, png])
