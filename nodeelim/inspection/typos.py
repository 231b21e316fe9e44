"""Find the single mistyped number that explains a rule's errors, even if it is repeated.

A *literal* is a set of table entries that hold the same number. Changing it moves some nodes and
weights along a line. The Gauss-Newton method minimizes the moment errors along all these lines, for
increasing degrees, until few candidates remain. Each is then checked on the corrected table.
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
from nodeelim.inspection.accuracy import Accuracy, allowed_errors, is_plausible_degree, measure
from nodeelim.readers.subject import Subject
from nodeelim.readers.tokens import parse_number

LOW_DEGREE = 3  # symmetry hides no gross typo beyond this degree
FURTHER_DEGREES = 8  # degrees beyond the one reached that are used to discard candidates
MAX_VALUES = 2 * 10**7  # polynomials times moved nodes
BATCH_NODES = 20_000  # moved nodes that are fitted at a time
BATCH_VALUES = 10**6  # and polynomials times those
STEPS = 12
ERROR_RATIO = 10  # a line with errors this many times the least is no candidate
MAX_REPAIRS = 12
CHANCE = 1e-4  # a typing error that matches less closely than this may match by chance
NOISE = 1e-11  # residuals below this may be a solver's noise
CONVINCING_GAIN = 3  # degrees; a free parameter can gain one, and symmetry a second

#: The row, column and sign of each place where a number occurs.
Literal = tuple[tuple[int, int, int], ...]


@dataclass(frozen=True)
class Repair:
    """A correction of one literal or one row, and the degree of the corrected table.

    `is_typing_error` means that the wrong text differs from the right one by one digit, a
    transposition or the sign, or that the right number occurs elsewhere in the table.
    """

    what: str  # "weight", "coordinate" or "node"
    places: Literal
    wrong: str
    right: str
    is_typing_error: bool
    degree: int
    residual: float  # up to that degree


def is_convincing(repair: Repair, subject: Subject, found: Accuracy) -> bool:
    """Whether a repair removes most of the error, and gives a degree that fits the table's size.

    Near the noise level a larger reduction is required, since one number often dominates the noise.
    """
    before = found.residual(repair.degree)
    ratio = ERROR_RATIO if before > NOISE else ERROR_RATIO**2
    return repair.residual * ratio < before and is_plausible_degree(subject, repair.degree)


def barycentric_faults(subject: Subject) -> Array:
    """The rows of the sheet whose barycentric coordinates do not sum to 1."""
    excess = subject.layout.barycentric_excess(subject.layout.sheet.floats)
    return np.flatnonzero(abs(excess).max(axis=1) > 8 * subject.rounding.node + 2e-14)


def find_repairs(subject: Subject, found: Accuracy) -> list[Repair]:
    """The convincing corrections of a single literal that give the highest degree."""
    faulty = barycentric_faults(subject)
    if not len(faulty) and found.degree >= max(found.rough_degree, LOW_DEGREE + 1):
        return []
    literals = _list_literals(subject)
    working = []
    for total in dict.fromkeys(subject.sums.values()):
        guesses = (
            _guess_from_row_sum(subject, literals, int(faulty[0]))
            if len(faulty)
            else _Lines(subject, total, literals).select_candidates(found)
        )
        for places, shift, slack in guesses:
            repair = _try_repair(subject, total, places, shift, slack)
            gain = repair.degree - max(found.degree, 0)
            if len(faulty):  # correcting a row's sum is convincing by itself
                gain += CONVINCING_GAIN
            expected = repair.degree >= max(found.rough_degree, 1) and gain > 0
            claimed = repair.degree == subject.label or repair.degree == found.rough_degree
            expected = expected and is_convincing(repair, subject, found)
            if expected and (repair.is_typing_error or claimed or gain >= CONVINCING_GAIN):
                working.append(repair)
    best = max(((repair.degree, repair.is_typing_error) for repair in working), default=None)
    return [repair for repair in working if (repair.degree, repair.is_typing_error) == best]


def _list_literals(subject: Subject) -> list[Literal]:
    """List the sets of entries that one typo could affect: single entries, and equal entries.

    Equal entries are grouped over the whole table, by sign, by orbit, by column, and by both of
    those, since a number may be right in one orbit and wrong in another.
    """
    numbers = subject.layout.sheet.numbers
    weight = subject.layout.weight_column
    places = [
        (row, column, -1 if number.value < 0 else 1)
        for (row, column), number in np.ndenumerate(numbers)
        if number.text
    ]
    rows, columns, signs = np.array(places).T
    sizes = _encode(abs(number.value) for number in numbers.flat).reshape(numbers.shape)
    weights = _encode(number.value for number in numbers[:, weight])
    nodes = _encode(tuple(sorted(row)) for row in np.delete(sizes, weight, axis=1).tolist())
    orbits = np.where(columns == weight, nodes[rows], weights[rows])

    found: dict[Literal, None] = {}
    for scope in ([], [orbits], [columns], [orbits, columns], [signs], [rows, columns]):
        keys = np.column_stack([columns == weight, sizes[rows, columns], *scope])
        groups = defaultdict(list)
        for place, key in zip(places, np.unique(keys, axis=0, return_inverse=True)[1], strict=True):
            groups[int(key)].append(place)
        found.update(dict.fromkeys(map(tuple, groups.values())))
    return sorted(found, key=lambda literal: literal[0])


def _encode(values: Iterable[Hashable]) -> Array:
    """An integer for each value, the same for equal ones."""
    known: dict[Hashable, int] = {}
    return np.array([known.setdefault(value, len(known)) for value in values])


def _guess_from_row_sum(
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

    def _fit_in_batches(self, active: Array, shifts: Array, errors: Array, degree: int) -> Array:
        """Apply `_fit` to batches of lines, to limit the memory."""
        moved = np.cumsum(np.bincount(self.lines)[active])
        batches = moved // min(BATCH_NODES, BATCH_VALUES // len(errors) + 1)
        parts = np.split(np.arange(len(active)), np.flatnonzero(np.diff(batches)) + 1)
        return np.hstack([self._fit(active[k], shifts[k], errors, degree) for k in parts])

    def _fit(
        self, active: Array, shifts: Array, errors: Array, degree: int
    ) -> tuple[Array, Array, Array]:
        """Minimize along the `active` lines. Return the shifts, residuals and derivative norms."""
        moved = np.flatnonzero(np.isin(self.lines, active))
        lines = np.searchsorted(active, self.lines[moved])
        scale = self.scale[active]

        def sums(at: Array) -> Array:
            rows = self.starts[moved] + at[lines, None] * self.slopes[moved]
            return self._sums(rows, lines, len(active), degree)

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

    def select_candidates(self, found: Accuracy) -> Iterator[tuple[Literal, float, float]]:
        """The literals that can explain the errors, each with its shift and its error bound."""
        domain = self.subject.domain
        active = np.arange(len(self.literals))
        shifts = np.zeros(len(self.literals))
        misfits = slacks = None
        first = max(found.degree, 0) + 1
        last = max(min(found.rough_degree, MAX_DEGREE), first + FURTHER_DEGREES)
        for degree in range(first, last + 1):
            count = int(np.isin(self.lines, active).sum())
            too_many = domain.equations(degree) * count > MAX_VALUES
            if too_many or not moments.is_checkable(domain, degree, count + len(self.table)):
                break
            by_degree = moments.errors_by_degree(domain, self.table, degree)
            allowed = allowed_errors(domain, self.table, self.subject.rounding, by_degree)[-1]
            errors = np.concatenate([entry.errors for entry in by_degree])
            with np.errstate(all="ignore"):
                fitted, errors, speeds = self._fit_in_batches(active, shifts, errors, degree)
            keep = (errors <= allowed) & (speeds > 0)
            if not keep.any():
                break
            active = active[keep]
            shifts = fitted[keep]
            misfits = errors[keep]
            slacks = allowed / speeds[keep]
        if misfits is not None and slacks is not None:
            close = np.flatnonzero(misfits <= ERROR_RATIO * misfits.min() + 1e-15)
            for k in close if len(close) <= MAX_REPAIRS else []:
                yield self.literals[active[k]], shifts[k], slacks[k]


def _try_repair(
    subject: Subject, total: Decimal, places: Literal, shift: float, slack: float
) -> Repair:
    numbers = subject.layout.sheet.numbers.copy()
    wrong = numbers[max(places, key=lambda place: place[2])[:2]]
    text = wrong.text.lstrip("+-")
    wanted = abs(wrong.value) + Decimal(shift)
    recurring = [number.text.lstrip("+-") for number in numbers.flat if number.text]
    slack = min(slack, abs(shift) / 3, CHANCE * float(max(abs(wanted), abs(wrong.value))))
    right = f"{wanted:.{min(subject.rounding.digits, 16)}g}"
    is_typing_error = False
    for texts in (recurring, _list_typing_errors(text)):
        values = {other: parse_number(other) for other in texts if other != text}
        gaps = {t: float(abs(v - abs(wanted))) for t, v in values.items() if v is not None}
        if gaps and gaps[nearest := min(gaps, key=gaps.__getitem__)] <= slack:
            right = f"-{nearest}" if wanted < 0 else nearest
            is_typing_error = True
            break
    if wanted < 0 and abs(wanted + abs(wrong.value)) <= slack:
        right = f"-{text}"
        is_typing_error = True
    for row, column, sign in places:
        value = parse_number(right) or Decimal(0)
        value = value if sign > 0 else value.copy_negate()
        numbers[row, column] = replace(numbers[row, column], value=value, text=right)
    if wrong.value < 0:
        right = right[1:] if right.startswith("-") else f"-{right}"
    repaired = subject.with_numbers(numbers)
    rounding = repaired.rounding if is_typing_error else subject.rounding
    degree, residual = -1, np.inf
    if not len(barycentric_faults(repaired)) and len(rounding.weights) == len(repaired.table):
        after = measure(subject.domain, repaired.scaled(total), rounding, subject.label)
        degree, residual = after.degree, after.residual(after.degree)
    what = "weight" if places[0][1] == subject.layout.weight_column else "coordinate"
    return Repair(what, places, wrong.text, right, is_typing_error, degree, residual)


def _list_typing_errors(text: str) -> Iterator[str]:
    """The texts that result from changing, deleting, inserting or transposing one digit."""
    for k in range(len(text)):
        yield text[:k] + text[k + 1 : k + 2] + text[k] + text[k + 2 :]
        if text[k].isdecimal():
            yield from (text[:k] + digit + text[k + 1 :] for digit in "0123456789")
            yield from (text[:k] + digit + text[k:] for digit in "0123456789")
            yield text[:k] + text[k + 1 :]
