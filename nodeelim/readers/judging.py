"""Which layout of a file is meant: the one under which the low moments come out right."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from nodeelim.common.errors import InputError
from nodeelim.exact.moments import errors_by_degree, local_nodes
from nodeelim.readers.layout import Layout
from nodeelim.readers.subject import usual_sums

CLEARLY_BETTER = 4  # a layout is dropped when another has errors this many times smaller
SOUND = 0.02  # with errors up to this, the moments alone decide
EXACT = 1e-9  # a table that is this right as it stands is not read as orbits
NEGLIGIBLE = 1e-3  # errors below this do not tell layouts apart
DAMAGED = 0.7  # a rule with a gross fault still has smaller errors than this at degree 2
SUSPECTS = 6  # layouts under which a typo is looked for, where none is sound
# Symmetrizing any table shrinks its errors, so orbits must do far better than single nodes:
ORBITS_LEAD = 300  # than those of a layout that fails,
ORBITS_LEAD_OVER_SOUND = 1e4  # or than those of one that is nearly right

Error = Callable[[Layout, int], float]  # of a layout, up to a degree


class Judgement(NamedTuple):
    """The layouts that fit best. If none fits well, a typo may hide among the `suspects`."""

    best: list[Layout]
    suspects: list[Layout]


def judge(layouts: list[Layout]) -> Judgement:
    """Rank the layouts by their errors on the polynomials of degree 1, 2 and 3."""
    error = cache(_error)
    plausible = [layout for layout in layouts if error(layout, 1) <= SOUND]
    by_orbits = []
    if not _any_is_exact(plausible, error):
        by_orbits = [o for layout in layouts if not layout.sheet.sizes for o in _orbits(layout)]
        plausible += _convincing_orbits(by_orbits, layouts, plausible, error)
    for degree in (3, 2):
        best = _leaders(plausible, [error(layout, degree) for layout in plausible], SOUND)
        if best:
            return _among_sound(best, plausible)
    return _among_damaged(layouts, plausible, by_orbits, error)


def _any_is_exact(layouts: list[Layout], error: Error) -> bool:
    """Whether a table is right with a node for each row, so that orbits need not be tried."""
    if any(error(layout, 2) <= EXACT for layout in layouts):
        return True
    return any(error(layout, 1) <= EXACT and _sum_is_usual(layout) for layout in layouts)


def _convincing_orbits(
    by_orbits: list[Layout], layouts: list[Layout], plausible: list[Layout], error: Error
) -> list[Layout]:
    """The layouts with an orbit for each row that do far better than all with a node for each."""
    least = min((error(layout, 2) for layout in plausible), default=np.inf)
    if least <= SOUND:
        degree = 3
        bar = least / ORBITS_LEAD_OVER_SOUND
    else:
        degree = 2
        bar = NEGLIGIBLE
    bar = min(bar, min(error(layout, 2) for layout in layouts) / ORBITS_LEAD)
    return [x for x in by_orbits if error(x, degree) <= bar and _sum_is_usual(x)]


def _among_sound(best: list[Layout], plausible: list[Layout]) -> Judgement:
    """A damaged rule on the square may fit the disk, but for the sum of its weights. So if the
    best layouts have an odd sum, those with a usual one stay under suspicion."""
    # Up to half the nodes of a rule on the square have coordinates that sum to 1.
    best = [x for x in best if abs(x.barycentric_excess(x.sheet.floats)).max() < SOUND] or best
    rivals = [layout for layout in plausible if _sum_is_usual(layout)]
    suspects = []
    if rivals and not any(map(_sum_is_usual, best)):
        suspects = [*best, *rivals[:SUSPECTS]]
    return Judgement(_with_usual_sums(best), suspects)


def _among_damaged(
    layouts: list[Layout], plausible: list[Layout], by_orbits: list[Layout], error: Error
) -> Judgement:
    """Where no layout is sound at degree 2, the table has degree 1 or a gross fault."""
    robust_errors = {layout: _error(layout, 2, robust=True) for layout in layouts}
    linear = _with_usual_sums([layout for layout in plausible if error(layout, 1) <= NEGLIGIBLE])

    best = linear
    if not best and len(layouts) == 1:
        best = layouts
    if len(best) != 1 and min(len(layout.owners) for layout in layouts) > 3:
        pool = best or layouts
        best = _leaders(pool, [robust_errors[layout] for layout in pool], DAMAGED, 2) or best
    if not best:
        best = _leaders(plausible, [error(layout, 1) for layout in plausible], SOUND)

    inside = [layout for layout in layouts if robust_errors[layout] < np.inf]
    by_robust_error = sorted(inside, key=robust_errors.__getitem__)
    by_error = sorted(layouts if linear else [*layouts, *by_orbits], key=lambda x: error(x, 2))
    suspects = [*best[:SUSPECTS], *by_robust_error[:SUSPECTS], *by_error[:SUSPECTS]]
    return Judgement(_with_usual_sums(best), list(dict.fromkeys(suspects)))


def is_nearly_exact(layout: Layout, degree: int) -> bool:
    """Whether the moments up to a degree are right enough to confirm a layout."""
    return _error(layout, degree) <= SOUND


def single_out(best: Sequence[Layout]) -> Layout:
    """The one layout that fits best, or an error that names the options to decide between them."""
    if all(_same_rule(best[0], other) for other in best[1:]):
        return best[0]
    advice = _deciding_flags(best)
    if not advice:
        raise InputError("the numbers fit several arrangements; write one node to a row")
    raise InputError(f"the numbers fit several layouts. Say which is meant with {advice}")


def _deciding_flags(layouts: Sequence[Layout]) -> str:
    """The flags in which the layouts differ, each with its values."""
    flags = []
    for flag in layouts[0].choices():
        values = list(dict.fromkeys(layout.choices()[flag] for layout in layouts))
        if len(values) > 1:
            flags.append(f"{flag} {'|'.join(values[:8])}")
    return ", ".join(flags)


def _orbits(layout: Layout) -> list[Layout]:
    """The layouts that read each row as an orbit, if the nodes of `layout` are about inside."""
    nodes = local_nodes(layout.domain, layout.table(layout.sheet.floats)).clip(-9, 9)
    inside = layout.domain.distance(nodes) > -NEGLIGIBLE
    return list(layout.as_orbits()) if inside.mean() >= 0.5 else []


def _leaders(
    layouts: list[Layout], errors: list[float], most: float, lead: float = CLEARLY_BETTER
) -> list[Layout]:
    """The layouts within a factor `lead` of the best; none if its error is above `most`."""
    least = min(errors, default=np.inf)
    if not least <= most:
        return []
    bar = max(lead * least, NEGLIGIBLE)
    return [layout for layout, error in zip(layouts, errors, strict=True) if error <= bar]


def _sum_is_usual(layout: Layout) -> bool:
    total = layout.table(layout.sheet.floats)[:, -1].sum()
    return any(abs(total / float(usual) - 1) < NEGLIGIBLE for usual in usual_sums(layout).values())


def _with_usual_sums(layouts: list[Layout]) -> list[Layout]:
    """Those of the layouts whose weights have a usual sum; or all, if none has."""
    return [layout for layout in layouts if _sum_is_usual(layout)] or layouts


def _error(layout: Layout, degree: int, robust: bool = False) -> float:
    """The largest moment error up to a degree, with the weights scaled to the volume.

    If `robust`, it looks past gross faults: stray nodes, wrong signs and one huge weight.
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
    marks = []
    for layout in (first, second):
        table = layout.table(layout.sheet.floats)
        slacks = np.sort(first.domain.faces(local_nodes(first.domain, table))[0])
        marks.append(np.sort(np.column_stack([slacks, table[:, -1]]), axis=0))
    return np.allclose(marks[0], marks[1])
