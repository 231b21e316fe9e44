"""Which reading of a file is meant: the one under which the low moments come out right."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from nodeelim.common.errors import InputError
from nodeelim.exact.moments import errors_by_degree, local_nodes
from nodeelim.reading.layout import Layout
from nodeelim.reading.source import usual_sums

CLEARLY_BETTER = 4  # a reading is dropped when another has errors this many times smaller
SOUND = 0.02  # with errors up to this, the moments alone decide
EXACT = 1e-9  # a table that is this right as it stands is not read as orbits
NEGLIGIBLE = 1e-3  # errors below this do not tell readings apart
DAMAGED = 0.7  # a rule with a gross fault still has smaller errors than this at degree 2
SUSPECTS = 6  # readings under which a typo is looked for, where none is sound
# Symmetrizing any table shrinks its errors, so orbits must do far better than single nodes:
ORBITS_LEAD = 300  # than those of a reading that fails,
ORBITS_LEAD_OVER_SOUND = 1e4  # or than those of one that is nearly right


class Judgement(NamedTuple):
    """The readings that fit best. If none fits well, a typo may hide among the `suspects`."""

    best: list[Layout]
    suspects: list[Layout]


def judge(layouts: list[Layout]) -> Judgement:
    error = cache(_error)
    plausible = [layout for layout in layouts if error(layout, 1) <= SOUND]
    least = min((error(layout, 2) for layout in plausible), default=np.inf)
    orbits = []
    if least > EXACT and not any(error(x, 1) <= EXACT and _sum_is_usual(x) for x in plausible):
        orbits = [o for layout in layouts if not layout.sheet.sizes for o in _orbits(layout)]
        bar, degree = (least / ORBITS_LEAD_OVER_SOUND, 3) if least <= SOUND else (NEGLIGIBLE, 2)
        rival = min(error(layout, 2) for layout in layouts) / ORBITS_LEAD
        plausible += [x for x in orbits if error(x, degree) <= min(bar, rival) and _sum_is_usual(x)]
    for degree in (3, 2):
        if best := _leaders(plausible, [error(x, degree) for x in plausible], SOUND):
            # A damaged rule on the square may fit the disk, but for the sum of its weights.
            rivals = [] if any(map(_sum_is_usual, best)) else list(filter(_sum_is_usual, plausible))
            return Judgement(_with_usual_sums(best), rivals and [*best, *rivals[:SUSPECTS]])

    tolerant = [_error(layout, 2, robust=True) for layout in layouts]
    ranked = [layouts[k] for k in np.argsort(tolerant, kind="stable") if tolerant[k] < np.inf]
    exact = _with_usual_sums([layout for layout in plausible if error(layout, 1) <= NEGLIGIBLE])
    near = sorted(layouts if exact else [*layouts, *orbits], key=lambda x: error(x, 2))
    best = exact or (layouts if len(layouts) == 1 else [])
    if len(best) != 1 and min(len(layout.owners) for layout in layouts) > 3:
        pool = best or layouts
        best = _leaders(pool, [tolerant[layouts.index(x)] for x in pool], DAMAGED, 2) or best
    best = best or _leaders(plausible, [error(layout, 1) for layout in plausible], SOUND)
    suspects = [*best[:SUSPECTS], *ranked[:SUSPECTS], *near[:SUSPECTS]]
    return Judgement(_with_usual_sums(best), list(dict.fromkeys(suspects)))


def single_out(best: Sequence[Layout], layouts: Sequence[Layout]) -> Layout:
    """The one reading, or an error that says why there is none."""
    if best and all(_same_rule(best[0], other) for other in best[1:]):
        return best[0]
    pool = best or layouts
    flags = {flag: dict.fromkeys(x.choices()[flag] for x in pool) for flag in pool[0].choices()}
    advice = ", ".join(f"{flag} {'|'.join(list(v)[:8])}" for flag, v in flags.items() if len(v) > 1)
    if best and not advice:
        raise InputError("the numbers fit several arrangements; write one node to a line")
    if best:
        raise InputError(f"the numbers fit several readings. Say which is meant with {advice}")
    rows = layouts[0].sheet.floats
    if any(map(_sum_is_usual, layouts)):
        low, high = rows.min(), rows.max()
        cause = f"the nodes fit no known cell (the numbers run from {low:.3g} to {high:.3g})"
    else:
        cause = (
            f"no column sums to 1 or to a cell's volume (the first gives {rows[:, 0].sum():.4g}, "
            f"the last {rows[:, -1].sum():.4g}), and the nodes fit no known cell. If the weights "
            "are in a second file, name both"
        )
    raise InputError(cause + f". To check one reading anyway, give {advice}" * bool(advice))


def _orbits(layout: Layout) -> list[Layout]:
    """Only a reading whose nodes are about inside is worth expanding."""
    nodes = local_nodes(layout.domain, layout.table(layout.sheet.floats)).clip(-9, 9)
    inside = layout.domain.distance(nodes) > -NEGLIGIBLE
    return list(layout.as_orbits()) if inside.mean() >= 0.5 else []


def _leaders(
    layouts: list[Layout], errors: list[float], most: float, lead: float = CLEARLY_BETTER
) -> list[Layout]:
    """The readings within a factor `lead` of the best; none if its error is above `most`."""
    least = min(errors, default=np.inf)
    bar = max(lead * least, NEGLIGIBLE) if least <= most else -1
    return [layout for layout, error in zip(layouts, errors, strict=True) if error <= bar]


def _sum_is_usual(layout: Layout) -> bool:
    total = layout.table(layout.sheet.floats)[:, -1].sum()
    return any(abs(total / float(usual) - 1) < NEGLIGIBLE for usual in usual_sums(layout).values())


def _with_usual_sums(layouts: list[Layout]) -> list[Layout]:
    return (len(layouts) > 1 and list(filter(_sum_is_usual, layouts))) or layouts


def _error(layout: Layout, degree: int, robust: bool = False) -> float:
    """`robust` looks past gross faults: stray nodes, wrong signs, one huge weight."""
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
    """Whether two readings differ by a symmetry of the domain, and the nodes' order, at most."""
    if first.domain is not second.domain or len(first.owners) != len(second.owners):
        return False
    marks = []
    for layout in (first, second):
        table = layout.table(layout.sheet.floats)
        slacks = np.sort(first.domain.faces(local_nodes(first.domain, table))[0])
        marks.append(np.sort(np.column_stack([slacks, table[:, -1]]), axis=0))
    return np.allclose(marks[0], marks[1])
