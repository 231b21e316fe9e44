"""Figures show their data."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

import nodeelim
from nodeelim.plotting import draw_nodes
from nodeelim.replication.contents import Drawing
from nodeelim.replication.figures import errors
from nodeelim.replication.figures.rendering import Picture
from nodeelim.replication.results import ERRORS


def test_the_triangle_is_equilateral_and_radius_shows_weight():
    rule, axes = nodeelim.get("T2", 5), Figure().subplots()
    draw_nodes(axes, rule)
    (discs,), corners = axes.collections, axes.lines[0].get_xydata()[:3]
    assert pdist(corners) == pytest.approx(1)
    assert np.average(discs.get_offsets(), 0, rule.weights) == pytest.approx(corners.mean(axis=0))
    assert np.ptp(discs.get_widths() / rule.weights) < 1e-12


def frame(**kinds):
    return (
        ERRORS.frame(
            {
                "domain": "T2",
                "degree": 3,
                "rule": kind,
                "nodes": 4,
                "absolute": 1,
                "relative": error,
            }
            for kind, error in kinds.items()
        )
        .eval("error = relative")
        .assign(solver="method fast", measure="relative")
    )


def test_each_curve_has_the_label_of_its_rows():
    figure = errors.draw(frame(eliminated=0.1, replicated=0.2, tensor=0.3, reference=1e-15))
    curves = {line.get_label(): line.get_ydata()[0] for line in figure.axes[0].lines}
    assert curves == {"method fast": 0.1, "replicated rule": 0.2, "tensor rule": 0.3}


def test_a_pdf_does_not_depend_on_zlib():
    assert b"FlateDecode" not in Picture(Drawing("scheme", ()), {}).render("pdf")


def test_a_reference_that_has_not_settled_is_drawn_as_a_limit():
    figure = errors.draw(frame(eliminated=0.1, reference=2e-7))
    curves = {line.get_label(): line.get_ydata()[0] for line in figure.axes[0].lines}
    assert curves[errors.LIMIT] == pytest.approx(2e-6)


def test_an_error_plot_has_its_domain_in_the_titles_and_its_legend_beside_the_curves():
    figure = errors.draw(frame(eliminated=0.1, replicated=0.2, tensor=0.3, authors=0.4))
    figure.draw_without_rendering()
    legend = figure.axes[1].get_legend().get_window_extent()
    assert figure.axes[1].get_window_extent().x1 <= legend.x0 < legend.x1 <= figure.bbox.x1
    assert all(axes.get_title().startswith("$T_{2}$") for axes in figure.axes)


def test_the_authors_marks_lie_on_top():
    lines = errors.draw(frame(eliminated=0.1, replicated=0.1, authors=0.1)).axes[0].lines
    assert max(lines, key=lambda line: line.get_zorder()).get_label() == "authors' rule"
    assert max(lines, key=lambda line: line.get_markersize()).get_label() == "authors' rule"


def test_without_a_reference_the_figure_says_not_run():
    figure = errors.draw(frame(reference=1e-3))
    assert not figure.axes and figure.texts[0].get_text().startswith("not run")
