"""Find the one literal whose change explains a rule's errors, wherever it is repeated.

A literal moves some nodes and weights along a line. Gauss-Newton finds the best point on every
such line at once, for one more degree at a time, until few lines are left. A repair counts only
once the repaired table has been measured anew.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_DEGREE
from nodeelim.exact import moments
from nodeelim.exact.numbers import precision
from nodeelim.inspection.accuracy import Accuracy, allowed_errors, confirms_reading, measure
from nodeelim.readers.subject import Subject
from nodeelim.readers.tokens import parse_number

LOW_DEGREE = 3  # symmetry hides no gross typo beyond this degree
FURTHER_DEGREES = 8  # beyond the degree reached, in which lines can drop out
MOST_VALUES = 2 * 10**7  # polynomials times moved nodes
BATCH_NODES = 20_000  # moved nodes that are fitted at a time
BATCH_VALUES = 10**6  # and polynomials times those
STEPS = 12
LEAD = 10  # a line with errors this many times the least is no candidate
MOST_FINALISTS = 12
CHANCE = 1e-4  # a slip that matches less closely than this may match by chance
NOISE = 1e-11  # residuals below this may be a solver's noise
CONVINCING_GAIN = 3  # degrees; one free number can buy one, and a second by symmetry

#: The row, column and sign of each place where a number stands.
Literal = tuple[tuple[int, int, int], ...]


@dataclass(frozen=True)
class Repair:
    """A change of one literal, or of one row, and the degree that the table then has.

    `is_slip` says that the wrong and the right text differ as typing makes texts differ, or that
    the right one stands elsewhere in the table.
    """

    what: str  # "weight", "coordinate" or "node"
    places: Literal
    wrong: str
    right: str
    is_slip: bool
    degree: int
    residual: float  # up to that degree


def is_convincing(repair: Repair, subject: Subject, found: Accuracy) -> bool:
    """Whether a repair removes most of the error, and gives a degree that fits the table's size.

    Noise in all numbers is often largest in one, so errors near that size must shrink further.
    """
    before = found.residual(repair.degree)
    lead = LEAD if before > NOISE else LEAD**2
    return repair.residual * lead < before and confirms_reading(subject, repair.degree)


def barycentric_faults(subject: Subject) -> Array:
    """The rows of the sheet whose barycentric coordinates do not sum to 1."""
    excess = subject.layout.barycentric_excess(subject.layout.sheet.floats)
    return np.flatnonzero(abs(excess).max(axis=1) > 8 * subject.rounding.node + 2e-14)


def repairs(subject: Subject, found: Accuracy) -> list[Repair]:
    """The single changes that give the highest degree, if that is convincing."""
    faulty = barycentric_faults(subject)
    if not len(faulty) and found.degree >= max(found.rough_degree, LOW_DEGREE + 1):
        return []
    literals = _literals(subject)
    working = []
    for total in dict.fromkeys(subject.sums.values()):
        guesses = (
            _from_sums(subject, literals, int(faulty[0]))
            if len(faulty)
            else _Lines(subject, total, literals).finalists(found)
        )
        for places, shift, doubt in guesses:
            repair = _tried(subject, total, places, shift, doubt)
            gain = repair.degree - max(found.degree, 0)
            if len(faulty):  # correcting a row's sum is convincing by itself
                gain += CONVINCING_GAIN
            expected = repair.degree >= max(found.rough_degree, 1) and gain > 0
            claimed = repair.degree == subject.label or repair.degree == found.rough_degree
            expected = expected and is_convincing(repair, subject, found)
            if expected and (repair.is_slip or claimed or gain >= CONVINCING_GAIN):
                working.append(repair)
    best = max(((repair.degree, repair.is_slip) for repair in working), default=None)
    return [repair for repair in working if (repair.degree, repair.is_slip) == best]


def _literals(subject: Subject) -> list[Literal]:
    """Each number alone, and equal ones together, with and without regard to sign.

    A number may be right in one orbit and wrong in another. So equal ones also go together within
    an orbit, within a column, and within both.
    """
    numbers = subject.layout.sheet.numbers
    weight = subject.layout.weight_column
    places = [
        (row, column, -1 if number.value < 0 else 1)
        for (row, column), number in np.ndenumerate(numbers)
        if number.text
    ]
    rows, columns, signs = np.array(places).T
    sizes = _codes(abs(number.value) for number in numbers.flat).reshape(numbers.shape)
    weights = _codes(number.value for number in numbers[:, weight])
    nodes = _codes(tuple(sorted(row)) for row in np.delete(sizes, weight, axis=1).tolist())
    orbits = np.where(columns == weight, nodes[rows], weights[rows])

    found: dict[Literal, None] = {}
    for scope in ([], [orbits], [columns], [orbits, columns], [signs], [rows, columns]):
        keys = np.column_stack([columns == weight, sizes[rows, columns], *scope])
        groups = defaultdict(list)
        for place, key in zip(places, np.unique(keys, axis=0, return_inverse=True)[1], strict=True):
            groups[int(key)].append(place)
        found.update(dict.fromkeys(map(tuple, groups.values())))
    return sorted(found, key=lambda literal: literal[0])


def _codes(values: Iterable[Hashable]) -> Array:
    """An integer for each value, the same for equal ones."""
    known: dict[Hashable, int] = {}
    return np.array([known.setdefault(value, len(known)) for value in values])


def _from_sums(
    subject: Subject, literals: list[Literal], row: int
) -> Iterator[tuple[Literal, float, float]]:
    excess = subject.layout.barycentric_excess(subject.layout.sheet.floats)[row]
    for places in literals:
        signs = [s for r, c, s in places if r == row and c != subject.layout.weight_column]
        if sum(signs):
            yield places, -excess.sum() / sum(signs), 8 * subject.rounding.node + 1e-15


class _Lines:
    """For each literal, the line along which a change of it moves nodes and weights.

    Moved node k belongs to the line `lines[k]`, and lies at `starts[k]` plus the change times
    `slopes[k]`.
    """

    def __init__(self, subject: Subject, total: Decimal, literals: list[Literal]) -> None:
        layout = subject.layout
        values = subject.layout.sheet.floats
        self.subject = subject
        self.literals = literals
        self.table = subject.scaled(total).astype(float)
        by_column = np.array(
            [
                layout.table(0 * values + unit) - layout.table(0 * values)
                for unit in np.eye(len(values.T))
            ]
        )
        by_column[:, :, -1] *= subject.domain.volume / float(total)
        nodes_of = np.split(np.arange(len(self.table)), np.cumsum(np.bincount(layout.owners)))
        moves = (
            (line, node, column, sign)
            for line, places in enumerate(literals)
            for row, column, sign in places
            for node in nodes_of[row]
        )
        line, node, column, sign = np.fromiter(moves, np.dtype((np.int64, 4))).T
        pairs, pair = np.unique(line * len(self.table) + node, return_inverse=True)
        self.lines = pairs // len(self.table)
        self.starts = self.table[pairs % len(self.table)]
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
        domain = self.subject.domain
        digits = moments.working_digits(domain, degree, moments.DOUBLE_DIGITS)
        with precision(digits):
            nodes, weights = moments.working_points(domain, rows, precise=False)
            values = chain.from_iterable(moments.basis_values(domain, degree, nodes, digits))
            terms = ((row * weights).astype(float) for row in values)
            return np.array([np.bincount(lines, row, count) for row in terms])

    def _fit_in_batches(self, alive: Array, shifts: Array, errors: Array, degree: int) -> Array:
        """`_fit`, for so few lines at a time that the memory stays small."""
        moved = np.cumsum(np.bincount(self.lines)[alive])
        batches = moved // min(BATCH_NODES, BATCH_VALUES // len(errors) + 1)
        parts = np.split(np.arange(len(alive)), np.flatnonzero(np.diff(batches)) + 1)
        return np.hstack([self._fit(alive[k], shifts[k], errors, degree) for k in parts])

    def _fit(
        self, alive: Array, shifts: Array, errors: Array, degree: int
    ) -> tuple[Array, Array, Array]:
        """The best shifts of the lines `alive`, the errors there, and how fast those change."""
        moved = np.flatnonzero(np.isin(self.lines, alive))
        lines = np.searchsorted(alive, self.lines[moved])
        scale = self.scale[alive]

        def sums(at: Array) -> Array:
            rows = self.starts[moved] + at[lines, None] * self.slopes[moved]
            return self._sums(rows, lines, len(alive), degree)

        rest = errors[:, None] - sums(0 * shifts)
        step = scale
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
        domain = self.subject.domain
        alive = np.arange(len(self.literals))
        shifts = np.zeros(len(self.literals))
        misfits = doubts = None
        first = max(found.degree, 0) + 1
        last = max(min(found.rough_degree, MAX_DEGREE), first + FURTHER_DEGREES)
        for degree in range(first, last + 1):
            count = int(np.isin(self.lines, alive).sum())
            too_many = domain.equations(degree) * count > MOST_VALUES
            if too_many or not moments.is_checkable(domain, degree, count + len(self.table)):
                break
            by_degree = moments.errors_by_degree(domain, self.table, degree)
            allowed = allowed_errors(domain, self.table, self.subject.rounding, by_degree)[-1]
            errors = np.concatenate([entry.errors for entry in by_degree])
            with np.errstate(all="ignore"):
                fitted, errors, speeds = self._fit_in_batches(alive, shifts, errors, degree)
            keep = (errors <= allowed) & (speeds > 0)
            if not keep.any():
                break
            alive = alive[keep]
            shifts = fitted[keep]
            misfits = errors[keep]
            doubts = allowed / speeds[keep]
        if misfits is not None and doubts is not None:
            close = np.flatnonzero(misfits <= LEAD * misfits.min() + 1e-15)
            for k in close if len(close) <= MOST_FINALISTS else []:
                yield self.literals[alive[k]], shifts[k], doubts[k]


def _tried(subject: Subject, total: Decimal, places: Literal, shift: float, doubt: float) -> Repair:
    numbers = subject.layout.sheet.numbers.copy()
    wrong = numbers[max(places, key=lambda place: place[2])[:2]]
    text = wrong.text.lstrip("+-")
    wanted = abs(wrong.value) + Decimal(shift)
    recurring = [number.text.lstrip("+-") for number in numbers.flat if number.text]
    doubt = min(doubt, abs(shift) / 3, CHANCE * float(max(abs(wanted), abs(wrong.value))))
    right = f"{wanted:.{min(subject.rounding.digits, 16)}g}"
    is_slip = False
    for texts in (recurring, _slips(text)):
        values = {other: parse_number(other) for other in texts if other != text}
        gaps = {t: float(abs(v - abs(wanted))) for t, v in values.items() if v is not None}
        if gaps and gaps[nearest := min(gaps, key=gaps.__getitem__)] <= doubt:
            right = f"-{nearest}" if wanted < 0 else nearest
            is_slip = True
            break
    if wanted < 0 and abs(wanted + abs(wrong.value)) <= doubt:
        right = f"-{text}"
        is_slip = True
    for row, column, sign in places:
        value = parse_number(right) or Decimal(0)
        value = value if sign > 0 else value.copy_negate()
        numbers[row, column] = replace(numbers[row, column], value=value, text=right)
    if wrong.value < 0:
        right = right[1:] if right.startswith("-") else f"-{right}"
    repaired = subject.with_numbers(numbers)
    rounding = repaired.rounding if is_slip else subject.rounding
    degree, residual = -1, np.inf
    if not len(barycentric_faults(repaired)) and len(rounding.weights) == len(repaired.table):
        after = measure(subject.domain, repaired.scaled(total), rounding, subject.label)
        degree, residual = after.degree, after.residual(after.degree)
    what = "weight" if places[0][1] == subject.layout.weight_column else "coordinate"
    return Repair(what, places, wrong.text, right, is_slip, degree, residual)


def _slips(text: str) -> Iterator[str]:
    """The texts that differ from a number by one digit changed, dropped or added, or by two
    neighbours exchanged."""
    for k in range(len(text)):
        yield text[:k] + text[k + 1 : k + 2] + text[k] + text[k + 2 :]
        if text[k].isdecimal():
            yield from (text[:k] + digit + text[k + 1 :] for digit in "0123456789")
            yield from (text[:k] + digit + text[k:] for digit in "0123456789")
            yield text[:k] + text[k + 1 :]
