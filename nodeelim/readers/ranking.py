"""Choose among the possible layouts of a rule table by their low-order moment errors."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from nodeelim.common.errors import InputError
from nodeelim.exact.moments import errors_by_degree, local_nodes
from nodeelim.readers.layout import Layout
from nodeelim.readers.subject import usual_sums

CLEARLY_BETTER = 4  # a layout is dropped when another has errors this many times smaller
ACCURATE = 0.02  # moment errors up to this are small enough to select a layout
EXACT = 1e-9  # a table this accurate with one node per row is not read as orbits
NEGLIGIBLE = 1e-3  # errors below this do not tell layouts apart
GROSS = 0.7  # a rule with a gross fault still has smaller errors than this at degree 2
MAX_CANDIDATES = 6  # layouts in which to search for a typo, if none is nearly exact
# Symmetrizing any table shrinks its errors, so reading rows as orbits must gain these factors.
ORBIT_GAIN = 300
ORBIT_GAIN_IF_ACCURATE = 1e4

Error = Callable[[Layout, int], float]  # of a layout, up to a degree


class Ranking(NamedTuple):
    """The layouts that fit best, and the `candidates` in which to search for a typo."""

    best: list[Layout]
    candidates: list[Layout]


def rank_layouts(layouts: list[Layout]) -> Ranking:
    """Rank the layouts by their errors on the polynomials of degree 1, 2 and 3."""
    error = cache(_error)
    plausible = [layout for layout in layouts if error(layout, 1) <= ACCURATE]
    by_orbits = []
    if not _any_is_exact(plausible, error):
        by_orbits = [o for layout in layouts if not layout.sheet.sizes for o in _as_orbits(layout)]
        plausible += _select_orbit_layouts(by_orbits, layouts, plausible, error)
    for degree in (3, 2):
        best = _select_best(plausible, [error(layout, degree) for layout in plausible], ACCURATE)
        if best:
            return _rank_accurate(best, plausible)
    return _rank_faulty(layouts, plausible, by_orbits, error)


def _any_is_exact(layouts: list[Layout], error: Error) -> bool:
    """Whether the table is exact with one node per row, so that orbits need not be tried."""
    if any(error(layout, 2) <= EXACT for layout in layouts):
        return True
    return any(error(layout, 1) <= EXACT and _sum_is_usual(layout) for layout in layouts)


def _select_orbit_layouts(
    by_orbits: list[Layout], layouts: list[Layout], plausible: list[Layout], error: Error
) -> list[Layout]:
    """The layouts with one orbit per row that fit far better than all with one node per row."""
    least = min((error(layout, 2) for layout in plausible), default=np.inf)
    if least <= ACCURATE:
        degree = 3
        threshold = least / ORBIT_GAIN_IF_ACCURATE
    else:
        degree = 2
        threshold = NEGLIGIBLE
    threshold = min(threshold, min(error(layout, 2) for layout in layouts) / ORBIT_GAIN)
    return [x for x in by_orbits if error(x, degree) <= threshold and _sum_is_usual(x)]


def _rank_accurate(best: list[Layout], plausible: list[Layout]) -> Ranking:
    """Rank nearly exact layouts. A faulty rule on the square may fit the disk except for its weight
    sum, so if that sum is unusual, layouts with a usual sum remain candidates."""
    # Up to half the nodes of a rule on the square have coordinates that sum to 1.
    best = [x for x in best if abs(x.barycentric_excess(x.sheet.floats)).max() < ACCURATE] or best
    usual_sum = [layout for layout in plausible if _sum_is_usual(layout)]
    candidates = []
    if usual_sum and not any(map(_sum_is_usual, best)):
        candidates = [*best, *usual_sum[:MAX_CANDIDATES]]
    return Ranking(_with_usual_sums(best), candidates)


def _rank_faulty(
    layouts: list[Layout], plausible: list[Layout], by_orbits: list[Layout], error: Error
) -> Ranking:
    """Rank layouts that all fail at degree 2: the table has degree 1, or a gross error."""
    robust_errors = {layout: _error(layout, 2, robust=True) for layout in layouts}
    linear = _with_usual_sums([layout for layout in plausible if error(layout, 1) <= NEGLIGIBLE])

    best = linear
    if not best and len(layouts) == 1:
        best = layouts
    if len(best) != 1 and min(len(layout.owners) for layout in layouts) > 3:
        pool = best or layouts
        best = _select_best(pool, [robust_errors[layout] for layout in pool], GROSS, 2) or best
    if not best:
        best = _select_best(plausible, [error(layout, 1) for layout in plausible], ACCURATE)

    inside = [layout for layout in layouts if robust_errors[layout] < np.inf]
    by_robust_error = sorted(inside, key=robust_errors.__getitem__)
    by_error = sorted(layouts if linear else [*layouts, *by_orbits], key=lambda x: error(x, 2))
    candidates = [x for group in (best, by_robust_error, by_error) for x in group[:MAX_CANDIDATES]]
    return Ranking(_with_usual_sums(best), list(dict.fromkeys(candidates)))


def is_nearly_exact(layout: Layout, degree: int) -> bool:
    """Whether the moment errors up to a degree are small enough to confirm a layout."""
    return _error(layout, degree) <= ACCURATE


def choose_unique_layout(best: Sequence[Layout]) -> Layout:
    """Return the best layout, or raise InputError with the options that would resolve a tie."""
    if all(_same_rule(best[0], other) for other in best[1:]):
        return best[0]
    advice = _deciding_flags(best)
    if not advice:
        raise InputError("the numbers fit several arrangements; write one node to a row")
    raise InputError(f"the numbers fit several layouts. Select one with {advice}")


def _deciding_flags(layouts: Sequence[Layout]) -> str:
    """The flags in which the layouts differ, each with its values."""
    flags = []
    for flag in layouts[0].choices():
        values = list(dict.fromkeys(layout.choices()[flag] for layout in layouts))
        if len(values) > 1:
            flags.append(f"{flag} {'|'.join(values[:8])}")
    return ", ".join(flags)


def _as_orbits(layout: Layout) -> list[Layout]:
    """The layouts that read each row as an orbit, if at least half the nodes are in the cell."""
    nodes = local_nodes(layout.domain, layout.table(layout.sheet.floats)).clip(-9, 9)
    inside = layout.domain.distance(nodes) > -NEGLIGIBLE
    return list(layout.as_orbits()) if inside.mean() >= 0.5 else []


def _select_best(
    layouts: list[Layout], errors: list[float], most: float, factor: float = CLEARLY_BETTER
) -> list[Layout]:
    """The layouts whose errors are within `factor` of the least; none if that exceeds `most`."""
    least = min(errors, default=np.inf)
    if not least <= most:
        return []
    threshold = max(factor * least, NEGLIGIBLE)
    return [layout for layout, error in zip(layouts, errors, strict=True) if error <= threshold]


def _sum_is_usual(layout: Layout) -> bool:
    total = layout.table(layout.sheet.floats)[:, -1].sum()
    return any(abs(total / float(usual) - 1) < NEGLIGIBLE for usual in usual_sums(layout).values())


def _with_usual_sums(layouts: list[Layout]) -> list[Layout]:
    """Those of the layouts whose weights have a usual sum; or all, if none has."""
    return [layout for layout in layouts if _sum_is_usual(layout)] or layouts


def _error(layout: Layout, degree: int, robust: bool = False) -> float:
    """The largest moment error up to a degree, with the weights scaled to the volume.

    If `robust`, nodes outside the cell, wrong signs and a single huge weight are disregarded.
    """
    with np.errstate(all="ignore"):
        table = layout.table(layout.sheet.floats)
    if robust and len(table) > 3:
        inside = layout.domain.distance(local_nodes(layout.domain, table).clip(-9, 9)) > -NEGLIGIBLE
        if inside.mean() < 0.75:
            return np.inf
        table = table[inside]
        sizes = abs(table[:, -1])
        table[:, -1] = np.where(sizes > 1.5 * np.sort(sizes)[-2], np.median(sizes), sizes)
    total = table[:, -1].sum()
    if not total > 1e-6 * abs(table[:, -1]).sum():
        return np.inf
    table[:, -1] *= layout.domain.volume / total
    return max(found.error for found in errors_by_degree(layout.domain, table, degree))


def _same_rule(first: Layout, second: Layout) -> bool:
    """Whether two layouts differ by a symmetry of the domain, and the nodes' order, at most."""
    if first.domain is not second.domain or len(first.owners) != len(second.owners):
        return False
    invariants = []
    for layout in (first, second):
        table = layout.table(layout.sheet.floats)
        slacks = np.sort(first.domain.faces(local_nodes(first.domain, table))[0])
        invariants.append(np.sort(np.column_stack([slacks, table[:, -1]]), axis=0))
    return np.allclose(invariants[0], invariants[1])
