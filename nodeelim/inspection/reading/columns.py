"""Tables of numbers as people save them: CSV or plain columns, with titles and comments."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike
from nodeelim.common.limits import MAX_DIMENSION, MAX_NODES, MAX_TABLE_BYTES

LONGEST_LINE = 10_000
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([edq][+-]?\d{1,4})?", re.IGNORECASE | re.ASCII)
_STARTS_AS_NUMBER = re.compile(r"[+-]?(\.?\d|(nan|inf|infinity)$)|#(n/a|num|value|div)", re.I)
_COMMENT = re.compile(r"#(?!N/A|NUM|VALUE|DIV)|//|^\s*[%!]|\s[%!]\s")
_ROW_LABEL = re.compile(r"^\s*[A-Za-z]\w*\[\d+\]\s*[:=]")  # gen-quad's "q[0]:"
_FACT = re.compile(
    r"\b(degree|deg|nodes|points|domain|cell)[\s\"]*[:=][\s\",;]*([\w-]+)", re.IGNORECASE
)
_WEIGHT = re.compile(r"w(ts?|_?[ik]|eights?\b.*)?")
_SYNONYMS = {"deg": "degree", "points": "nodes"}
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u200b": ""})


@dataclass
class Columns:
    """Rows of equal length, and what the text around them says."""

    rows: list[list[Decimal]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # of each row in the file
    weight_column: int | None = None  # where the header says so
    facts: dict[str, str] = field(default_factory=dict)  # such as "degree: 9"
    notes: list[str] = field(default_factory=list)
    may_be_cut: bool = False  # the last number is short, and no line end follows it


def read_columns(text: str, name: PathLike) -> Columns:
    """Parse a table, or raise an error with the line number."""
    if len(text) > MAX_TABLE_BYTES or text.count("\n") > 4 * MAX_NODES:
        raise InputError(
            f"{name} is past the limit of {MAX_NODES} nodes or {MAX_TABLE_BYTES >> 20} MiB"
        )
    table = Columns()
    lines = text.translate(_PLAIN).split("\n")
    bare = [_ROW_LABEL.sub("", _COMMENT.split(line, maxsplit=1)[0]).strip() for line in lines]
    separator = _separator(bare)
    above: list[str] = []
    footer = 0
    texts: list[list[str]] = []
    for number, (line, data) in enumerate(zip(lines, bare, strict=True), start=1):
        where = f"{name}, line {number}"
        if len(line) > LONGEST_LINE:
            raise InputError(f"{where} is longer than the limit of {LONGEST_LINE} characters")
        cells = _cells(data, separator)
        if _is_data(cells, started=bool(texts)):
            if footer:
                raise InputError(f"{name}, line {footer}: text between the rows of numbers")
            texts.append(cells)
            table.lines.append(number)
            if len(texts) > MAX_NODES:
                raise InputError(f"{name} has more than the limit of {MAX_NODES} nodes")
        elif texts:
            footer = footer or (number if cells and cells != above else 0)
        else:
            for key, value in _FACT.findall(line):
                table.facts[_SYNONYMS.get(key.lower(), key.lower())] = value
            above = _cells(line.lstrip("#%!/ ").strip(), separator) or above
    if footer:
        table.notes.append(f"the text from line {footer} on is not part of the table")
    texts, above = _without_remarks(texts, above, table)
    for cells, number in zip(texts, table.lines, strict=True):
        table.rows.append([_number(cell, f"{name}, line {number}") for cell in cells])
    _check_shape(table, name)
    above = _drop_row_numbers(table, above)
    _follow_header(table, above, name)
    if len(table.rows[0]) > 2 * MAX_DIMENSION + 1:
        raise InputError(
            f"{name} has {len(table.rows[0])} columns; the dimension limit is {MAX_DIMENSION}"
        )
    if table.lines[-1] == len(lines) and len(table.rows) > 2:
        *others, last = (len(row[-1].as_tuple().digits) for row in table.rows)
        exponents = ["e" in bare[line - 1][-5:].lower().replace("d", "e") for line in table.lines]
        table.may_be_cut = last < min(others) - 2 or (all(exponents[:-1]) and not exponents[-1])
    return table


def _separator(lines: list[str]) -> str:
    """The one that most rows of numbers use. A space stands for any run of white space."""
    votes: Counter[str] = Counter()
    for line in [line for line in lines if re.match(r"""["'\s;,|]*[+-]?[.,]?\d""", line)][:200]:
        words = line.replace('"', " ").split()
        decimal_commas = len(words) > 1 and all(
            re.fullmatch(r"[+-]?\d+(,\d+)?([eEdD][+-]?\d+)?", word) for word in words
        )
        marks = [mark for mark in ";|," if mark in line]
        quoted = marks == [","] and '","' in line
        votes[marks[0] if marks and (marks != [","] or quoted or not decimal_commas) else " "] += 1
    return votes.most_common(1)[0][0] if votes else " "


def _cells(line: str, separator: str) -> list[str]:
    split = (
        line.split()
        if separator == " "
        else next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    )
    cells = [cell.strip().strip("\"'").strip() for cell in split]
    while cells and not cells[-1]:
        cells.pop()
    while cells and not cells[0]:
        cells.pop(0)
    return cells


def _is_data(cells: list[str], started: bool) -> bool:
    """A damaged row is still a row, so that it is reported and not skipped as a title."""
    numeric = sum(bool(_STARTS_AS_NUMBER.match(cell)) and " " not in cell for cell in cells)
    if started:
        return numeric > 0 and (
            2 * numeric >= len(cells) or bool(_STARTS_AS_NUMBER.match(cells[0]))
        )
    fractional = any(re.fullmatch(r"[+-]?\d*[.,]\d+(\w[+-]?\d+)?", cell) for cell in cells)
    labelled = bool(cells) and cells[0].endswith((":", "="))
    return (
        not labelled
        and numeric > 0
        and (numeric == len(cells) or (fractional and 2 * numeric > len(cells)))
    )


def _without_remarks(
    texts: list[list[str]], header: list[str], table: Columns
) -> tuple[list[list[str]], list[str]]:
    """Leave out columns that have a name in the header and never hold a number."""
    remarks = [
        k
        for k in range(len(header))
        if any(row[k:] for row in texts)
        and not any(_STARTS_AS_NUMBER.match(cell) for row in texts for cell in row[k : k + 1])
    ]
    table.notes += [
        f"the column {header[k][:20]!r} holds no numbers and is left out" for k in remarks
    ]
    header, *texts = (
        [c for k, c in enumerate(row) if k not in remarks] for row in [header, *texts]
    )
    return texts, header


def _number(cell: str, where: str) -> Decimal:
    text = cell.replace(",", ".")
    if not _NUMBER.fullmatch(text):
        what = f"{cell[:40]!r} is not a finite number" if cell else "a value is missing"
        raise InputError(f"{where}: {what}")
    value = Decimal(re.sub("[dDqQ]", "e", text))
    if abs(value) > Decimal("1e300"):
        raise InputError(f"{where}: {cell[:40]!r} is not a finite number")
    return value


def _check_shape(table: Columns, name: PathLike) -> None:
    if not table.rows:
        raise InputError(f"{name} has no rows of numbers")
    widths = Counter(map(len, table.rows))
    width = max(widths, key=lambda w: (widths[w], w))
    first = table.rows[0]
    counts = len(first) < width and all(x == x.to_integral_value() for x in first)
    if counts and (len(first) == 1 or len(table.rows) - 1 in first):
        table.notes.append(f"line {table.lines[0]} gives the number of nodes")
        del table.rows[0], table.lines[0]
        if len(first) == 1:
            table.facts["nodes"] = f"{first[0]:.0f}"
    for row, line in zip(table.rows, table.lines, strict=True):
        if len(row) != width:
            cut = (
                "; the file looks cut short" if line == table.lines[-1] and len(row) < width else ""
            )
            raise InputError(
                f"{name}, line {line}: {len(row)} numbers, where other rows have {width}{cut}"
            )
    promised = table.facts.get("nodes", "")
    if promised.isdecimal() and promised != str(len(table.rows)):
        raise InputError(
            f"{name}, line {table.lines[-1]}: the table ends after {len(table.rows)} rows, "
            f"but its header promises {promised[:20]} nodes; is it cut short?"
        )


def _drop_row_numbers(table: Columns, header: list[str]) -> list[str]:
    """Returns the header, less its name for the row numbers if it has one."""
    firsts, count = [row[0] for row in table.rows], len(table.rows)
    if (
        count > 2
        and len(table.rows[0]) > 2
        and firsts in (list(range(count)), list(range(1, count + 1)))
    ):
        table.notes.append("the first column numbers the rows")
        table.rows = [row[1:] for row in table.rows]
        header = header[-len(table.rows[0]) :]
    return header


def _follow_header(table: Columns, header: list[str], name: PathLike) -> None:
    """Columns named x1, x2, ... or x, y, z go in that order, with the weight last."""
    names = [word.lower() for word in header]
    axes = sorted((n for n in names if re.fullmatch(r"x\d+|[xyz]", n)), key=lambda n: (len(n), n))
    weights = [n for n in names if _WEIGHT.fullmatch(n)]
    names_every_column = len(names) == len(table.rows[0])
    if len(weights) == 1 and names_every_column:
        table.weight_column = names.index(weights[0])
    if not axes or len(weights) != 1 or len(set(axes)) != len(names) - 1:
        return
    if not names_every_column:
        raise InputError(
            f"{name}, line {table.lines[0]}: {len(table.rows[0])} numbers, "
            f"but the header names {len(names)} columns"
        )
    order = [names.index(n) for n in [*axes, *weights]]
    if sorted(order[:-1]) != order[:-1]:
        table.notes.append("the columns are put in the order of their names")
        table.rows, table.weight_column = [[row[k] for k in order] for row in table.rows], len(axes)
