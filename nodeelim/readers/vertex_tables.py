"""Read a table of vertices, by the grammar in docs/shape-files.md.

Unlike a rule, a shape has no moments that would reveal a misreading, so ambiguity is an error.
"""

import re
from contextlib import suppress
from itertools import groupby, pairwise, product, takewhile
from operator import itemgetter
from typing import NoReturn

import numpy as np
import shapely

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_SHAPE_DIMENSION, MAX_SHAPE_ROWS
from nodeelim.domains.polytope import intersection
from nodeelim.readers.headers import LABEL, find_axes, normalize_name, numbers_columns
from nodeelim.readers.tables import (
    Line,
    count_numbers,
    get_column,
    holds_text,
    looks_numeric,
    split_table,
)
from nodeelim.readers.tokens import parse_number, read_number

SMALLEST_RING = 3
_ADD_HEADER = "name the columns in a header, such as x,y or id,x,y"
_GIVE_RINGS = 'give holes as JSON, {"polygon": ..., "holes": ...}, or as WKT'
_GIVE_INEQUALITIES = (
    f'give inequalities as JSON, {{"A": ..., "b": ...}}; for vertices, {_ADD_HEADER}'
)
_SUMMARY = re.compile(r"(grand |sub)?total\b.*|sum|mean|average|centroid|cent(er|re)", re.I)
_SYMBOL = re.compile(r"-?[a-z]_?\d?|theta|phi|rho|radius|angle|rhs", re.I)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")

Points = list[list[float]]


def read_vertices(text: str, file: str) -> tuple[Points, list[str]]:
    """The points of a table, and a note for each column that is left out."""
    lines, separator = split_table(text, file)
    header, rows = _find_rows(lines, file)
    width = max(len(row.cells) for row in rows)
    for row in rows:
        if not any(map(looks_numeric, row.cells)):
            _refuse(file, row, "text among the vertices; remove the line, or put # before it")
        if len(row.cells) < width and separator == " ":  # spaces do not show which cell is empty
            _refuse_ragged(file, rows)
    names = _name_columns(header, rows, file) if header else []
    axes = find_axes(list(map(normalize_name, names))) if header else _find_numbers(rows, file)
    notes = [
        _leave_out(rows, k, names[k] if header else "", file)
        for k in range(width)
        if k not in axes and any(get_column(rows, k))
    ]
    table = [
        Line(row.number, [get_column([row], k)[0] for k in axes], is_comment=False) for row in rows
    ]
    points = [[float(read_number(x, row.number, file).value) for x in row.cells] for row in table]
    _require_one_notation(table, separator, file)
    if not header:
        _require_plain_coordinates(table, points, axes, file)
    if is_plane(points):
        _require_one_ring(rows, file)
    return points, notes


def is_plane(points: Points) -> bool:
    """Whether the points have two coordinates, or a constant third."""
    width = len(points[0])
    return width == 2 or (width == 3 and len({point[2] for point in points}) == 1)


def _refuse(file: str, line: Line, cause: str) -> NoReturn:
    raise InputError(f"{file}, line {line.number}: {cause}")


def _refuse_ragged(file: str, rows: list[Line]) -> NoReturn:
    first, second = next(p for p in pairwise(rows) if len(p[0].cells) != len(p[1].cells))
    cause = f"{len(first.cells)} cells, but line {second.number} has {len(second.cells)}"
    _refuse(file, first, f"{cause}; every row needs the same columns, and a title needs a #")


def _find_rows(lines: list[Line], file: str) -> tuple[Line | None, list[Line]]:
    """The header and the rows. The lines above them are titles."""
    data = [line for line in lines if not line.is_comment]
    header = next(filter(_is_header, takewhile(_is_mostly_text, data)), None)
    if header:
        start = data.index(header) + 1
    else:
        titles = takewhile(lambda line: count_numbers(" ".join(line.cells)) < 2, data)
        start = len(list(titles))
    rows = data[start:]
    if len(rows) < SMALLEST_RING:
        raise InputError(f"{file} has fewer than 3 rows with the coordinates of a vertex")
    for title in data[:start]:
        text = " ".join(title.cells)
        if parse_number(text) is not None and text != str(len(rows)):
            _refuse(file, title, f"this number is neither a vertex nor the count of {len(rows)}")
    if header is None:
        _check_titles(data[:start], rows, file)
        header = _find_commented_header(lines, rows, file)
    if header is None:
        _check_first_row(rows, file)
    return header, rows


def _is_mostly_text(line: Line) -> bool:
    numbers = sum(map(looks_numeric, line.cells))
    return numbers < 2 or 2 * numbers <= len(line.cells) or _is_header(line)


def _is_header(line: Line) -> bool:
    if not line.cells[0] and numbers_columns(line.cells[1:]):
        return True
    names = _read_names(line)
    is_sentence = {"and", "of", "the", "in"} & set(names)
    return len(find_axes(list(map(normalize_name, names)))) > 1 and not is_sentence


def _read_names(header: Line) -> list[str]:
    """The column names in a header, without units such as (mm). Numbered columns are axes."""
    if not header.cells[0] and numbers_columns(header.cells[1:]):
        return ["", *(f"x{cell}" for cell in header.cells[1:])]
    return [cell for cell in header.cells if not re.fullmatch(r"[(\[].*[)\]]", cell)]


def _check_titles(titles: list[Line], rows: list[Line], file: str) -> None:
    """Refuse a title that could be a damaged vertex, or a header with unknown names."""
    cells = rows[0].cells
    widths = len(cells), sum(map(looks_numeric, cells))
    for title in titles:
        has_a_number = any(parse_number(cell) is not None for cell in title.cells)
        if len(title.cells) in widths and (has_a_number or title is titles[-1]):
            cause = f"{' '.join(title.cells)!r:.40} is not a vertex, and does not name the axes"
            _refuse(file, title, f"{cause}; put # before a title, or {_ADD_HEADER}")


def _check_first_row(rows: list[Line], file: str) -> None:
    """Refuse a first row that could be a line of counts or a header."""
    first = rows[0].cells
    if all(map(str.isdecimal, first)) and str(len(rows) - 1) in first:
        cause = f"this may be a vertex, or may count the {len(rows) - 1} lines after it"
        _refuse(file, rows[0], f"{cause}. Remove any line of counts; {_GIVE_INEQUALITIES}")
    if numbers_columns(first):
        _refuse(file, rows[0], f"this may be a vertex, or may number the columns; {_ADD_HEADER}")


def _find_commented_header(lines: list[Line], rows: list[Line], file: str) -> Line | None:
    """The last comment above the rows that names the axes and has a word for each column."""
    width = max(len(row.cells) for row in rows)
    for line in reversed([x for x in lines if x.is_comment and x.number < rows[0].number]):
        # A comment need not use the table's separator, and may begin as "columns: ".
        words = re.split(r"[\s,;]+", " ".join(line.cells).rpartition(": ")[2])
        for candidate in (line, line._replace(cells=words)):
            if _is_header(candidate) and len(_read_names(candidate)) == width:
                return candidate
        if len(words) > 1 and all(map(_SYMBOL.fullmatch, words)):
            _refuse(file, line, f"this comment seems to name other columns; {_ADD_HEADER}")
    return None


def _name_columns(header: Line, rows: list[Line], file: str) -> list[str]:
    """A name for each column. R and pandas print none above the row labels."""
    names = _read_names(header)
    labels = get_column(rows, 0)
    are_labels = numbers_columns(labels) or not any(map(looks_numeric, labels))
    if are_labels and all(len(row.cells) == len(names) + 1 for row in rows):
        names = ["", *names]
    for row in rows:
        if len(row.cells) > len(names):
            _refuse(file, row, f"{len(row.cells)} cells, but the header names {len(names)} columns")
    return names


def _find_numbers(rows: list[Line], file: str) -> list[int]:
    """Without a header, every column is a coordinate, except for names before or after them."""
    width = max(len(row.cells) for row in rows)
    columns = [get_column(rows, k) for k in range(width)]
    numeric = [k for k in range(width) if not holds_text(columns[k])]
    if len(numeric) < 2:
        raise InputError(f"{file}: fewer than 2 columns hold coordinates; {_ADD_HEADER}")
    if any(len(row.cells) <= numeric[-1] for row in rows):
        _refuse_ragged(file, rows)
    return [k for k in range(numeric[0], numeric[-1] + 1) if any(columns[k])]


def _leave_out(rows: list[Line], k: int, name: str, file: str) -> str:
    """Return a note for a skipped column of labels or text. Refuse one that may affect the
    shape."""
    title = f"the column {name[:20]!r}" if name else f"column {k + 1}"
    cells = get_column(rows, k)
    is_label = bool(LABEL.fullmatch(normalize_name(name)))
    if not name:  # an unnamed column counts as labels only if it is first and has no decimals
        is_label = k == 0 and not any(re.fullmatch(r"[+-]?\d*[.,]\d+", cell) for cell in cells)
    if not is_label and any(parse_number(cell) is not None for cell in cells):
        raise InputError(
            f"{file}: {title} holds numbers, but is neither an axis nor a label. Remove it; or "
            "name the coordinates x,y,z or x1,x2,x3,x4, one vertex to a row, and a label id"
        )
    runs = [len(list(run)) for _, run in groupby(cells)]
    if len(runs) > 1 and min(runs) >= SMALLEST_RING:
        raise InputError(f"{file}: {title} seems to divide the points into rings; {_GIVE_RINGS}")
    if _SUMMARY.fullmatch(cells[-1]):
        _refuse(
            file, rows[-1], f"the row {cells[-1]!r:.20} may not be a vertex; remove or rename it"
        )
    return f"{title} is left out"


def _require_one_notation(table: list[Line], separator: str, file: str) -> None:
    """Refuse numbers such as 1,200 unless another number shows that the mark is a decimal one."""
    cells = [(row, cell) for row in table for cell in row.cells]
    commas, points = ([entry for entry in cells if mark in entry[1]] for mark in ",.")
    # Among commas or spaces, 1.732 is a decimal number. But no program prints both 1.200 and 800.
    has_padding = len(points) < len(cells) and any(cell.endswith("0") for _, cell in points)
    for marked in (commas, points) if separator in ";\t" or has_padding else (commas,):
        is_mixed = commas and points
        if is_mixed or (marked and all(_THOUSANDS.fullmatch(cell) for _, cell in marked)):
            row, cell = marked[0]
            cause = f"the mark in {cell!r:.30} may be a decimal mark, or may separate thousands"
            _refuse(file, row, f"{cause}; write such numbers as 1200 or 1.2000")


def _require_plain_coordinates(
    table: list[Line], points: Points, axes: list[int], file: str
) -> None:
    """Refuse a table without a header in which a column could be something else."""
    if not 2 < len(axes) <= MAX_SHAPE_DIMENSION:
        return
    distinct = set(map(tuple, points))
    for k, axis in enumerate(axes):
        values = [point[k] for point in distinct]
        if not all(value.is_integer() and value >= 0 for value in values):
            continue
        if len(set(values)) == len(values):
            role = "number the rows"
        elif len(axes) == 3 and _divides_into_rings(points, k):
            role = "number the rings of a polygon"
        elif any(re.fullmatch(r"0\d+", cell) for cell in get_column(table, k)):
            role = "hold the digits after a comma"
        else:
            continue
        raise InputError(f"{file}: column {axis + 1} may {role}, or be a coordinate; {_ADD_HEADER}")
    if len(axes) <= len(points) <= MAX_SHAPE_ROWS and _bounds_polytope(np.array(points)):
        raise InputError(f"{file}: the rows may be inequalities; {_GIVE_INEQUALITIES}")
    starts = {point[: len(axes) // 2] for point in distinct}
    if len(starts) == len(distinct) and starts == {point[len(axes) // 2 :] for point in distinct}:
        raise InputError(
            f"{file}: each row may be an edge; give one vertex to a row, and {_ADD_HEADER}"
        )


def _bounds_polytope(rows: Array) -> bool:
    """Whether the rows, read as inequalities with the constant first or last, are all facets."""
    for k, sign in product((0, -1), (1, -1)):
        with suppress(InputError):
            polytope = intersection(np.delete(rows, k, axis=1), sign * rows[:, k])
            if len(polytope.normals) == len(rows):
                return True
    return False


def _divides_into_rings(points: Points, k: int) -> bool:
    """Whether equal values in column k group the other two into outlines that do not meet."""
    rings = [[p[:k] + p[k + 1 :] for p in run] for _, run in groupby(points, itemgetter(k))]
    if len(rings) < 2 or min(map(len, rings)) < SMALLEST_RING:
        return False
    return bool(shapely.MultiLineString([[*ring, ring[0]] for ring in rings]).is_simple)


def _require_one_ring(rows: list[Line], file: str) -> None:
    """Refuse an outline that blank lines or comments cut into several runs of points."""
    spacing = min(after.number - before.number for before, after in pairwise(rows))
    for k in range(SMALLEST_RING, len(rows) - SMALLEST_RING + 1):
        if rows[k].number - rows[k - 1].number > spacing:
            cause = "after the gap, a second ring may begin"
            _refuse(file, rows[k], f"{cause}. Close the gap if it does not; {_GIVE_RINGS}")
