"""Find the one row of a table that is wrong, however many of its numbers are.

If row k alone is wrong, the moments of degrees 0 and 1 give its weight and its node. Those of
degree 2 then tell which k it is.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.domains.product import Product
from nodeelim.inspection.accuracy import Accuracy, is_plausible_degree, measure
from nodeelim.inspection.typos import MAX_REPAIRS, Repair, is_convincing
from nodeelim.readers.subject import Subject
from nodeelim.readers.tokens import Number, parse_number
from nodeelim.rules.cells import reference_cell

LEAST_DEGREE = 2  # one free node can always restore degree 1
SLACK = 30  # safety factor on the rounding errors of the other rows


def find_node_repairs(subject: Subject, found: Accuracy) -> list[Repair]:
    """The convincing corrections of a single row that give the highest degree."""
    if found.degree >= max(found.rough_degree, 1):
        return []
    least = max(found.rough_degree, LEAST_DEGREE)
    working = [
        r for r in _list_repairs(subject) if r.degree >= least and is_convincing(r, subject, found)
    ]
    best = max((repair.degree for repair in working), default=None)
    return [repair for repair in working if repair.degree == best]


def has_wrong_node(subject: Subject) -> bool:
    return any(
        r.degree >= LEAST_DEGREE and is_plausible_degree(subject, r.degree)
        for r in _list_repairs(subject)
    )


def _list_repairs(subject: Subject) -> Iterator[Repair]:
    layout = subject.layout
    domain = subject.domain
    # On a line there is one equation of degree 2, and a single number's repair covers a node.
    if (
        layout.expansion is not None
        or not domain.levels
        or min(domain.dim, len(subject.table) - 1) < 2
    ):
        return
    nodes, weights = domain.product_rule(2)
    points = np.column_stack([nodes, np.ones(len(nodes))])
    moments = points.T * weights @ points
    noise = SLACK * (subject.rounding.node + subject.rounding.weights.sum() + 1e-16)
    for total in dict.fromkeys(subject.sums.values()):
        table = subject.table.astype(float)
        x = np.column_stack([table[:, :-1], np.ones(len(table))])
        w = table[:, -1] / float(total)
        with np.errstate(all="ignore"):
            # What each row would have to give: its weight times the products of (x, 1).
            wanted = moments - x.T * w @ x + w[:, None, None] * x[:, :, None] * x[:, None]
            right_w = wanted[:, -1, -1]
            right_x = wanted[:, -1] / right_w[:, None]
            misfits = abs(wanted - wanted[:, -1, :, None] * right_x[:, None]).max(axis=(1, 2))
        rows = np.flatnonzero((misfits < noise) & (abs(right_w) > noise))
        for row in rows.tolist() if len(rows) <= MAX_REPAIRS else []:
            numbers = _to_file_layout(subject, right_x[row, :-1], right_w[row] * float(total))
            yield _try_repair(subject, total, row, numbers, noise / min(abs(right_w[row]), 1))


def _to_file_layout(subject: Subject, node: Array, weight: float) -> Array:
    layout = subject.layout
    domain = subject.domain
    if layout.barycentric and isinstance(domain, Product):
        written = domain.barycentric(node[None])[0]
    else:
        written = reference_cell(domain, layout.cell).from_paper(node[None])[0]
    return np.insert(written, layout.weight_column, weight)


def _try_repair(subject: Subject, total: Decimal, row: int, values: Array, slack: float) -> Repair:
    """Put `values` into a row and measure the result. Reuse table entries within `slack`."""
    numbers = subject.layout.sheet.numbers.copy()
    known = {n.text.lstrip("+-"): abs(float(n.value)) for n in numbers.flat if n.text}
    wrong = numbers[row].copy()
    changed = abs(values - subject.layout.sheet.floats[row]) > slack
    for column in np.flatnonzero(changed):
        size = abs(values[column])
        text = min(known, key=lambda other: abs(known[other] - size))
        if abs(known[text] - size) > slack:
            text = f"{size if size > slack else 0:.{min(subject.rounding.digits, 16)}g}"
        if values[column] < -slack:
            text = f"-{text}"
        numbers[row, column] = replace(wrong[column], value=parse_number(text), text=text)
    repaired = subject.with_numbers(numbers)
    degree, residual = -1, np.inf
    if changed.any():
        found = measure(subject.domain, repaired.scaled(total), subject.rounding, subject.label)
        degree, residual = found.degree, found.residual(found.degree)
    shown = [k for k in range(len(values)) if changed[k] or k != subject.layout.weight_column]
    before, after = (" ".join(map(_unpad, literals[shown])) for literals in (wrong, numbers[row]))
    places = tuple((row, k, 1) for k in shown)
    return Repair("node", places, before, after, False, degree, residual)


def _unpad(number: Number) -> str:
    """The text of a number, without the zeros that pad it."""
    is_padded = "." in number.text and number.text.lstrip("+-").replace(".", "").isdecimal()
    return number.text.rstrip("0").rstrip(".") or "0" if is_padded else number.text
