"""Find the one literal whose change explains a rule's errors, wherever it is repeated.

A literal moves some nodes and weights along a line. Gauss-Newton finds the best point on every
such line at once, for one more degree at a time, until few lines are left. A repair counts only
once the repaired table has been measured anew.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain

import numpy as np
from scipy import sparse

from nodeelim.common.arrays import Array
from nodeelim.exact import moments
from nodeelim.exact.numbers import precision
from nodeelim.inspection.accuracy import Accuracy, allowed_errors, measure
from nodeelim.reading.source import Source
from nodeelim.reading.tokens import value_of

LOW_DEGREE = 3  # symmetry hides no gross typo beyond this degree
FURTHER_DEGREES = 8  # beyond the degree reached, in which lines can drop out
MOST_VALUES = 2 * 10**7  # polynomials times moved nodes
STEPS = 12
LEAD = 10  # a line with errors this many times the least is no candidate
MOST_FINALISTS = 12
CHANCE = 1e-4  # a slip that matches less closely than this may match by chance
CONVINCING_GAIN = 3  # degrees; one free number can buy one, and a second by symmetry

Literal = list[tuple[int, int, int]]  # the row, column and sign of each place where it stands


@dataclass(frozen=True)
class Repair:
    """`is_slip` if the two texts differ as typing makes them differ, or the right one recurs."""

    what: str  # "weight", "coordinate" or "node"
    places: Literal
    wrong: str
    right: str
    is_slip: bool
    source: Source  # repaired
    degree: int


def barycentric_faults(source: Source) -> Array:
    """The rows of the sheet whose barycentric coordinates do not sum to 1."""
    excess = source.layout.barycentric_excess(source.layout.sheet.floats)
    return np.flatnonzero(abs(excess).max(axis=1) > 8 * source.rounding.node + 2e-14)


def repairs(source: Source, found: Accuracy) -> list[Repair]:
    """The single changes that give the highest degree, if that is convincing."""
    faulty = barycentric_faults(source)
    if not len(faulty) and found.degree >= max(found.rough_degree, LOW_DEGREE + 1):
        return []
    literals = _literals(source)
    working = []
    for total in dict.fromkeys(source.sums.values()):
        guesses = (
            _from_sums(source, literals, int(faulty[0]))
            if len(faulty)
            else _Lines(source, total, literals).finalists(found)
        )
        for places, shift, doubt in guesses:
            repair = _tried(source, total, places, shift, doubt)
            gain = repair.degree - max(found.degree, 0) + CONVINCING_GAIN * bool(len(faulty))
            expected = repair.degree >= max(found.rough_degree, 1) and gain > 0
            claimed = repair.degree == source.label or repair.degree == found.rough_degree
            if expected and (repair.is_slip or claimed or gain >= CONVINCING_GAIN):
                working.append(repair)
    best = max(((repair.degree, repair.is_slip) for repair in working), default=None)
    return [repair for repair in working if (repair.degree, repair.is_slip) == best]


def _literals(source: Source) -> list[Literal]:
    """Each number alone, and equal ones together, with and without regard to sign.

    A number may be right in one orbit and wrong in another. So equal ones also go together within
    an orbit, within a column, and within both.
    """
    numbers, weight = source.layout.sheet.numbers, source.layout.weight_column
    groups: dict[object, Literal] = defaultdict(list)
    for (row, column), number in np.ndenumerate(numbers):
        if number.text:
            size, sign = abs(number.value), -1 if number.value < 0 else 1
            others = sorted(abs(x.value) for x in np.delete(numbers[row], weight))
            orbit = tuple(others) if column == weight else numbers[row, weight].value
            scopes = (None, None), (orbit, None), (None, column), (orbit, column)
            for key in (*((size, scope) for scope in scopes), (number.value, "signed"), id(number)):
                groups[column == weight, key].append((row, column, sign))
    return list({tuple(places): places for places in groups.values()}.values())


def _from_sums(
    source: Source, literals: list[Literal], row: int
) -> Iterator[tuple[Literal, float, float]]:
    excess = source.layout.barycentric_excess(source.layout.sheet.floats)[row]
    for places in literals:
        signs = [s for r, c, s in places if r == row and c != source.layout.weight_column]
        if sum(signs):
            yield places, -excess.sum() / sum(signs), 8 * source.rounding.node + 1e-15


class _Lines:
    """Moved node k belongs to line `lines[k]`; it is `starts[k]` plus shift times `slopes[k]`."""

    def __init__(self, source: Source, total: Decimal, literals: list[Literal]) -> None:
        layout, values = source.layout, source.layout.sheet.floats
        self.source, self.literals, self.table = (
            source,
            literals,
            source.scaled(total).astype(float),
        )
        by_column = np.array(
            [
                layout.table(0 * values + unit) - layout.table(0 * values)
                for unit in np.eye(len(values.T))
            ]
        )
        by_column[:, :, -1] *= source.domain.volume / float(total)
        nodes_of = np.split(np.arange(len(self.table)), np.cumsum(np.bincount(layout.owners)))
        line, node, column, sign = np.array(
            [
                (k, n, c, s)
                for k, places in enumerate(literals)
                for r, c, s in places
                for n in nodes_of[r]
            ]
        ).T
        pairs, pair = np.unique(line * len(self.table) + node, return_inverse=True)
        self.lines, self.starts = pairs // len(self.table), self.table[pairs % len(self.table)]
        self.slopes = np.zeros_like(self.starts)
        np.add.at(self.slopes, pair, by_column[column, node] * sign[:, None])
        self.scale = np.ones(len(literals))  # a shift that is large for the literal
        np.minimum.at(
            self.scale,
            self.lines,
            (abs(self.table).max(axis=0) / np.maximum(abs(self.slopes), 1e-150)).min(axis=1),
        )

    def _sums(self, rows: Array, lines: Array, count: int, degree: int) -> Array:
        """The sums (M, count) of weight times value over the rows of each line."""
        domain = self.source.domain
        digits = moments.working_digits(domain, degree, moments.DOUBLE_DIGITS)
        with precision(digits):
            nodes, weights = moments.working_points(domain, rows, precise=False)
            values = chain.from_iterable(moments.basis_values(domain, degree, nodes, digits))
            terms = np.array([(row * weights).astype(float) for row in values])
        return terms @ sparse.csr_array(
            (lines * 0 + 1.0, (range(len(lines)), lines)), (len(lines), count)
        )

    def _fit(
        self, alive: Array, shifts: Array, errors: Array, degree: int
    ) -> tuple[Array, Array, Array]:
        """The best shifts of the lines `alive`, the errors there, and how fast those change."""
        moved = np.isin(self.lines, alive)
        lines = np.searchsorted(alive, self.lines[moved])
        scale = self.scale[alive]

        def sums(at: Array) -> Array:
            rows = self.starts[moved] + at[lines, None] * self.slopes[moved]
            return self._sums(rows, lines, len(alive), degree)

        rest, step = errors[:, None] - sums(0 * shifts), scale
        for count in range(STEPS + 1):
            here = sums(shifts)
            if count == STEPS or (abs(step) < 1e-14 * scale).all():
                break
            slope = (sums(shifts + 1e-7 * scale) - here) / (1e-7 * scale)
            squares = (slope * slope).sum(axis=0)
            step = np.nan_to_num(((rest + here) * slope).sum(axis=0) / squares)
            shifts = (shifts - step).clip(-1e3 * scale, 1e3 * scale)
        return shifts, np.linalg.norm(rest + here, axis=0), np.sqrt(squares)

    def finalists(self, found: Accuracy) -> Iterator[tuple[Literal, float, float]]:
        """Literals with their shift, and how far that may be off."""
        domain = self.source.domain
        alive, shifts = np.arange(len(self.literals)), np.zeros(len(self.literals))
        misfits = doubts = None
        first = max(found.degree, 0) + 1
        for degree in range(first, max(found.rough_degree, first + FURTHER_DEGREES) + 1):
            count = int(np.isin(self.lines, alive).sum())
            too_many = domain.equations(degree) * count > MOST_VALUES
            if too_many or not moments.is_checkable(domain, degree, count + len(self.table)):
                break
            by_degree = moments.errors_by_degree(domain, self.table, degree)
            allowed = allowed_errors(domain, self.table, self.source.rounding, by_degree)[-1]
            errors = np.concatenate([entry.errors for entry in by_degree])
            with np.errstate(all="ignore"):
                fitted, errors, speeds = self._fit(alive, shifts, errors, degree)
            keep = (errors <= allowed) & (speeds > 0)
            if not keep.any():
                break
            alive, shifts, misfits = alive[keep], fitted[keep], errors[keep]
            doubts = allowed / speeds[keep]
        if misfits is not None and doubts is not None:
            close = np.flatnonzero(misfits <= LEAD * misfits.min() + 1e-15)
            for k in close if len(close) <= MOST_FINALISTS else []:
                yield self.literals[alive[k]], shifts[k], doubts[k]


def _tried(source: Source, total: Decimal, places: Literal, shift: float, doubt: float) -> Repair:
    numbers = source.layout.sheet.numbers.copy()
    wrong = numbers[max(places, key=lambda place: place[2])[:2]]
    text, wanted = wrong.text.lstrip("+-"), abs(wrong.value) + Decimal(shift)
    recurring = [number.text.lstrip("+-") for number in numbers.flat if number.text]
    doubt = min(doubt, abs(shift) / 3, CHANCE * float(max(abs(wanted), abs(wrong.value))))
    right, is_slip = f"{wanted:.{min(source.rounding.digits, 16)}g}", False
    for texts in (recurring, _slips(text)):
        values = {other: value_of(other) for other in texts if other != text}
        gaps = {t: float(abs(v - abs(wanted))) for t, v in values.items() if v is not None}
        if gaps and gaps[nearest := min(gaps, key=gaps.__getitem__)] <= doubt:
            right, is_slip = "-" * (wanted < 0) + nearest, True
            break
    if wanted < 0 and abs(wanted + abs(wrong.value)) <= doubt:
        right, is_slip = f"-{text}", True
    for row, column, sign in places:
        value = value_of(right) or Decimal(0)
        value = value if sign > 0 else value.copy_negate()
        numbers[row, column] = replace(numbers[row, column], value=value, text=right)
    if wrong.value < 0:
        right = right[1:] if right.startswith("-") else f"-{right}"
    repaired = source.with_numbers(numbers)
    rounding = repaired.rounding if is_slip else source.rounding
    degree = -1
    if not len(barycentric_faults(repaired)) and len(rounding.weights) == len(repaired.table):
        degree = measure(source.domain, repaired.scaled(total), rounding, source.label).degree
    what = "weight" if places[0][1] == source.layout.weight_column else "coordinate"
    return Repair(what, places, wrong.text, right, is_slip, repaired, degree)


def _slips(text: str) -> Iterator[str]:
    """With one digit changed, dropped or added, or two neighbours exchanged."""
    for k in range(len(text)):
        yield text[:k] + text[k + 1 : k + 2] + text[k] + text[k + 2 :]
        if text[k].isdecimal():
            yield from (text[:k] + digit + text[k + 1 :] for digit in "0123456789")
            yield from (text[:k] + digit + text[k:] for digit in "0123456789")
            yield text[:k] + text[k + 1 :]
