"""The numbers of a rule from a text table. Which of them are weights is decided later."""

import re

from nodeelim.common.errors import InputError
from nodeelim.readers.formats import find_source_code
from nodeelim.readers.headers import LABEL, WEIGHT, find_axes, normalize_name, numbers_columns
from nodeelim.readers.tables import Line, get_column, holds_text, looks_numeric, split_table
from nodeelim.readers.tokens import Block, Content, Number, read_number

ORBIT_NAME = re.compile(r"S_?\{?([1-9]{1,7})\}?:?", re.IGNORECASE)
_FRACTIONAL = re.compile(r"\d[.,/]\d")
_FACT = re.compile(r"\b(degree|deg|nodes|points|domain|cell|space) *[:=] *([\w-]+(?:\.i+)?)", re.I)
_SYNONYMS = {"deg": "degree", "points": "nodes"}


def read_rule_table(text: str, name: str) -> Content:
    """Parse a table of nodes or orbits, or raise an error with the line number."""
    lines, _ = split_table(text, name, brackets=True)
    if number := find_source_code(text, name):
        raise InputError(
            f"{name}, line {number}: this is source code, which is not read. Either let the "
            "program print its table, one node to a line, and check that file; or pass the "
            "arrays in Python, as in nodeelim.verify(points, weights=w). Put # before a title"
        )
    content = Content()
    header, rows = _find_rows(lines, content, name)
    block = Block([], name, orbit_names=_take_orbit_names(rows))
    if block.orbit_names is None:
        header = _take_numbered_header(rows, content) or header
        header = _drop_labels(rows, list(map(normalize_name, header)), content)
    block.rows = [[read_number(cell, row.number, name) for cell in row.cells] for row in rows]
    if not all(block.rows):
        raise InputError(f"{name} has rows with nothing but a label")
    if block.orbit_names is None:
        _take_count_line(block, content)
        _follow_header(block, header, content)
    _drop_row_numbers(block, content)
    if rows[-1].number == text.count("\n") + 1 and len(rows) > 2 and text[-1:].isalnum():
        content.may_be_truncated = _looks_truncated([row[-1] for row in block.rows])
    content.blocks.append(block)
    return content


def _find_rows(lines: list[Line], content: Content, name: str) -> tuple[list[str], list[Line]]:
    """Return the header and the data rows. Store facts such as "degree: 9" in `content`."""
    header: list[str] = []
    rows: list[Line] = []
    footer = 0
    for line in lines:
        if not line.is_comment and _is_row(line.cells, is_first=not rows):
            if footer:
                raise InputError(f"{name}, line {footer}: text between the rows of numbers")
            rows.append(line)
        elif not rows:
            header = line.cells
            for key, value in _FACT.findall(" ".join(line.cells)):
                content.facts[_SYNONYMS.get(key.lower(), key.lower())] = value
        elif not line.is_comment and line.cells != header:
            footer = footer or line.number
    if not rows:
        raise InputError(f"{name} has no rows of numbers")
    if footer:
        content.notes.append(f"the text from line {footer} on is not part of the table")
    width = max(2, len(_FRACTIONAL.findall(" ".join(rows[-1].cells))))
    for line in lines:
        is_skipped = not line.is_comment and not rows[0].number <= line.number <= rows[-1].number
        if is_skipped and len(_FRACTIONAL.findall(" ".join(line.cells))) >= width:
            raise InputError(
                f"{name}, line {line.number}: a row of numbers with text in it; remove the text, "
                "or put # before the line"
            )
    return header, rows


def _is_row(cells: list[str], is_first: bool) -> bool:
    """Whether a line is mostly numbers, or begins with them. A title may begin with a count."""
    filled = [cell for cell in cells if cell and not ORBIT_NAME.fullmatch(cell)]
    numeric = [looks_numeric(cell) and " " not in cell for cell in filled]
    if not any(numeric):
        return False
    if is_first:
        return 2 * sum(numeric) > len(filled) or all(numeric[:2])
    return 2 * sum(numeric) >= len(filled) or numeric[0]


def _take_orbit_names(rows: list[Line]) -> list[str] | None:
    """Remove names such as S21, if every row has one, and return their digits."""
    found = [[m for cell in row.cells if (m := ORBIT_NAME.fullmatch(cell))] for row in rows]
    if any(len(matches) != 1 for matches in found):
        return None
    for row, (match,) in zip(rows, found, strict=True):
        row.cells.remove(match[0])
    return [match[1] for (match,) in found]


def _take_numbered_header(rows: list[Line], content: Content) -> list[str]:
    """Remove a first line `0,1,2` unless another row looks like it, and return it as a header."""
    first, *rest = rows
    names = first.cells if first.cells[0] else first.cells[1:]
    if not rest or not numbers_columns(names):
        return []
    integers = (
        sum(cell.lstrip("-").isdecimal() for cell in row.cells[-len(names) :]) for row in rest
    )
    if len(names) == len(rest[0].cells) and max(integers) >= len(names) - 1:
        return []
    content.notes.append(f"line {first.number} numbers the columns")
    return rows.pop(0).cells


def _drop_labels(rows: list[Line], names: list[str], content: Content) -> list[str]:
    """Remove columns of text, and those that the header calls labels. Returns the other names."""
    width = max(len(row.cells) for row in rows)
    has_weight = any(map(WEIGHT.fullmatch, names))
    if len(names) == width - 1 and (has_weight or numbers_columns(names)):
        firsts = get_column(rows, 0)
        if all(cell.isdecimal() or not looks_numeric(cell) for cell in firsts):
            names = ["", *names]  # R and pandas print no name above the row labels
    for k in reversed(range(width)):
        cells = get_column(rows, k)
        is_named_label = len(names) >= width > 1 and LABEL.fullmatch(names[k])
        are_ids = len(set(cells)) == len(cells) and "".join(cells).isalnum()
        if (is_named_label and are_ids) or holds_text(cells):
            content.notes.append(f"column {k + 1} holds labels and is left out")
            for row in rows:
                del row.cells[k : k + 1]
            del names[k : k + 1]
            width -= 1
    return names


def _take_count_line(block: Block, content: Content) -> None:
    """Remove a first line of whole numbers, such as the dimension, degree and count."""
    first, *rest = block.rows
    values = [number.value for number in first]
    if not rest or any(value != value.to_integral_value() or value < 0 for value in values):
        return
    narrower = len(first) < min(map(len, rest))
    whole = [all(x.is_whole for x in row) for row in block.rows]
    stands_out = whole[0] and not any(whole[1:])
    counts = len(rest) in values and (
        narrower or (stands_out and len(rest) > 1 and min(values) > 0)
    )
    if counts or (narrower and len(first) == 1) or (stands_out and sum(v > 1 for v in values) > 1):
        meaning = "gives the number of nodes" if counts else "is taken as a header"
        content.notes.append(f"line {first[0].line} {meaning}")
        del block.rows[0]
        if len(first) == 1:
            content.facts["nodes"] = f"{values[0]:.0f}"


def _follow_header(block: Block, names: list[str], content: Content) -> None:
    """Find the column of weights, and put the named axes in order."""
    first = block.rows[0]
    weights = [k for k, name in enumerate(names) if WEIGHT.fullmatch(name)]
    if len(weights) != 1 or any(len(row) != len(first) for row in block.rows):
        return
    if len(names) == len(first):
        block.weight_column = weights[0]
    axes = find_axes(names)
    if not axes or len(axes) != len(names) - 1:
        return
    if len(names) != len(first):
        raise InputError(
            f"{first[0].file}, line {first[0].line}: {len(first)} numbers, "
            f"but the header names {len(names)} columns"
        )
    if sorted(axes) != axes:
        content.notes.append("the columns are put in the order of their names")
        block.rows = [[row[k] for k in axes + weights] for row in block.rows]
        block.weight_column = len(axes)


def _drop_row_numbers(block: Block, content: Content) -> None:
    """Remove a first column that holds 0 to n - 1 or 1 to n, in any order."""
    firsts = sorted(row[0].value for row in block.rows)
    count = len(firsts)
    is_wide = min(map(len, block.rows)) > 2 and block.weight_column != 0
    if count > 2 and is_wide and firsts in (list(range(count)), list(range(1, count + 1))):
        content.notes.append("the first column numbers the rows")
        block.rows = [row[1:] for row in block.rows]
        block.weight_column = block.weight_column and block.weight_column - 1


def _looks_truncated(column: list[Number]) -> bool:
    """Whether the last number of a column is much shorter than the rest, or lacks its exponent."""
    *others, last = (len(number.value.as_tuple().digits) for number in column)
    exponents = [bool(re.search("[edq]", number.text, re.IGNORECASE)) for number in column]
    short = last < min(others) - 2 and not any(number.is_fraction for number in column)
    return short or (all(exponents[:-1]) and not exponents[-1])
