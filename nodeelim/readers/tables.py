"""Split a text table into lines and cells. Rule tables and vertex tables share this step."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_NODES, MAX_TABLE_BYTES
from nodeelim.readers.tokens import parse_number, replace_typography

LONGEST_LINE = 10_000
SAMPLED_LINES = 300  # that decide on the separator
COMMENT = re.compile(r"#(?!N/A|NUM!|VALUE!|DIV/|REF!|NAME\?|##+[,;\t])|(?<!\d)//|(^|\s)[%!]")
_STARTS_AS_NUMBER = re.compile(r"[+-]?([.,]?\d|(nan|inf|infinity)$)|#[A-Z#]", re.IGNORECASE)
#: LaTeX, Markdown and parentheses around a row, and what replaces each pattern.
_MARKUP = (
    (r"\\(begin|end|cline|cmidrule)\b.*|\\(hline|toprule|midrule|bottomrule|tabularnewline)\b", ""),
    (r"\\\\(\[\w+\])?|\\phantom\{.?\}|\\[,;!]|\$|^[-=_+|: ]+$|^```.*", ""),
    (r"\\[dt]?frac\{(\d+)\}\{(\d+)\}", r"\1/\2"),
    (r" ?\\(?:times|cdot) ?10\^\{?([+-]?\d+)\}?", r"e\1"),
    (r"^\s*\(([^()]+[ ,][^()]+)\),?\s*$", r"\1"),
    (r"\\(?:num|textbf|texttt|mathrm)\{([^{}]*)\}", r"\1"),
)
_OPENING = re.compile(r"(?<![\w)])[\[{(]")
_NEXT_ROW = re.compile(r"[\]})][\s,]*[\[{(]|;")


class Line(NamedTuple):
    """A line that is not blank. Empty cells at its end are left out."""

    number: int
    cells: list[str]
    is_comment: bool


def split_table(text: str, name: str, brackets: bool = False) -> tuple[list[Line], str]:
    """The lines of a table, and its separator. If `brackets`, those around rows are ignored."""
    is_too_long = len(text) > MAX_TABLE_BYTES or text.count("\n") > 4 * MAX_NODES
    if is_too_long or len(re.findall(r"\n *[-+.]?\d+\.", f"\n{text}")) > MAX_NODES:
        raise InputError(
            f"{name} exceeds the limit of {MAX_NODES} rows or {MAX_TABLE_BYTES >> 20} MiB"
        )
    texts = []
    for number, line in enumerate(replace_typography(text).split("\n"), start=1):
        data = COMMENT.split(line, maxsplit=1)[0]
        is_comment = not data.strip(' \t"')
        data = line.lstrip('#%!/ \t"') if is_comment else _remove_markup(data)
        for row in _remove_brackets(data) if brackets and not is_comment else [data]:
            if len(row) > LONGEST_LINE:
                raise InputError(
                    f"{name}, line {number} is longer than the limit of {LONGEST_LINE} characters"
                )
            texts.append((number, row, is_comment))
    separator = _choose_separator([row for _, row, is_comment in texts if not is_comment])
    lines = [Line(k, _split_line(row, separator), is_comment) for k, row, is_comment in texts]
    return _remove_margin([line for line in lines if line.cells]), separator


def looks_numeric(cell: str) -> bool:
    """Whether a cell holds a number, or a damaged one that must be reported and not skipped."""
    return bool(_STARTS_AS_NUMBER.match(cell))


def holds_text(cells: list[str]) -> bool:
    """Whether each cell is empty or a word, as in a column of names or remarks."""
    return all(cell[0].isalpha() and not looks_numeric(cell) for cell in cells if cell)


def count_numbers(text: str) -> int:
    """Count the numbers in a line, with any separator."""
    words = re.split(r"""[\s,;|&"'()\[\]{}]+""", text)
    return sum(parse_number(word) is not None for word in words)


def get_column(lines: list[Line], k: int) -> list[str]:
    """Cell k of each line; an empty text where a line is shorter."""
    return [line.cells[k] if k < len(line.cells) else "" for line in lines]


def _remove_markup(line: str) -> str:
    if re.search(r"[\\$`(]|--|==|__", line):
        for pattern, replacement in _MARKUP:
            line = re.sub(pattern, replacement, line)
    return line


def _remove_brackets(line: str) -> list[str]:
    """The rows on a line such as `{0.2, 0.2, 0.5}, {0.6, 0.2, 0.5},`, without their brackets."""
    line = re.sub(r"/\*[^*]*\*/|\(/|/\)", " ", line).rstrip(",;& \t").removesuffix("...")
    is_enclosed = line.lstrip().startswith(tuple("[{(")) or line.endswith(tuple("]})"))
    if not is_enclosed:
        return [line]
    return [re.sub(r"[\]})]", " ", _OPENING.sub(" ", row)) for row in _NEXT_ROW.split(line)]


def _choose_separator(lines: list[str]) -> str:
    """The separator of the lines that hold most numbers. A space stands for any white space."""
    votes: Counter[str] = Counter()
    tabs = set()
    for line in [line for line in lines if re.search(r"\d", line)][:SAMPLED_LINES]:
        separator = _find_separator(line)
        numbers = sum(parse_number(cell) is not None for cell in _split_line(line, separator))
        votes[separator] += numbers
        if separator in " \t" and numbers > 1:
            tabs.add(line.count("\t"))
    separator = max(votes, key=votes.__getitem__, default=" ")
    only_aligns = separator == "\t" and len(tabs) > 1
    return " " if only_aligns else separator


def _find_separator(line: str) -> str:
    unquoted = re.sub(r'"[^"]*"', "0", line).strip()
    for mark in "&|;":
        if mark in unquoted:
            return mark
    if re.search(r"\d,\s", unquoted):
        return ","
    if "\t" in unquoted and not re.search(r"\.\d+ +[-+.\d]", unquoted):
        return "\t"
    has_spaced_numbers = sum(parse_number(word) is not None for word in unquoted.split()) > 1
    return "," if "," in unquoted and not has_spaced_numbers else " "


def _split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split()).rstrip(",;")
    split = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip().strip("\"'").strip() for cell in split]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _remove_margin(lines: list[Line]) -> list[Line]:
    """Leave out the empty columns to the left of the numbers."""
    indents = [next(k for k, cell in enumerate(line.cells) if cell) for line in lines]
    pairs = list(zip(lines, indents, strict=True))
    of_rows = (
        k for line, k in pairs if not line.is_comment and sum(map(looks_numeric, line.cells)) > 1
    )
    margin = min(of_rows, default=0)
    return [line._replace(cells=line.cells[min(k, margin) :]) for line, k in pairs]
