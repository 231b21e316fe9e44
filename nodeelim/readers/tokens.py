"""Parse printed numbers, and hold them together with their position in the file."""

import re
from dataclasses import dataclass, field
from decimal import Context, Decimal

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DIGITS

FRACTION_DIGITS = MAX_DIGITS + 20
LARGEST = Decimal("1e300")

_DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[edq][+-]?\d{1,4})?"
_SUFFIX = r"(?:_[a-z]\w*|[fl])?"  # as in 0.5_dp and 0.5L
_NUMBER = re.compile(
    rf"([+-]?{_DECIMAL}){_SUFFIX}(?: ?/ ?({_DECIMAL}){_SUFFIX})?", re.IGNORECASE | re.ASCII
)
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u200b": ""})


@dataclass(frozen=True, slots=True, eq=False)
class Number:
    """A number with its printed text and its position. The line is 0 for an entry of an array."""

    value: Decimal
    text: str
    line: int = 0
    file: str = ""

    @property
    def is_fraction(self) -> bool:
        return "/" in self.text

    @property
    def is_whole(self) -> bool:
        """Written as an integer, without a point."""
        return self.text.lstrip("+-").isdecimal()


@dataclass
class Block:
    """Numbers that belong together: a table, or an array under one name."""

    rows: list[list[Number]]
    name: str = ""
    weight_column: int | None = None  # where a header or the array's name says so
    orbit_names: list[str] | None = None  # of each row, such as S21


@dataclass
class Content:
    """The blocks of numbers in a file or an array, with its header's facts and notes for the
    user."""

    blocks: list[Block] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)  # such as "degree: 9"
    notes: list[str] = field(default_factory=list)
    may_be_truncated: bool = False  # the last number is short, and no line end follows it
    contradiction: str = ""  # a message, if the file gives its numbers twice with different values


def replace_typography(text: str) -> str:
    """The text with the minus signs and spaces of typesetting replaced by ordinary ones."""
    return text.translate(_PLAIN)


def parse_number(text: str) -> Decimal | None:
    """The value of a decimal number or a fraction; None if the text is no finite number."""
    match = _NUMBER.fullmatch(text.replace(",", "."))
    if match is None:
        return None
    top, bottom = (re.sub("[dDqQ]", "e", part or "") for part in match.groups())
    value = Decimal(top)
    if bottom:
        if not Decimal(bottom):
            return None
        value = Context(prec=FRACTION_DIGITS).divide(value, Decimal(bottom))
    return value if abs(value) <= LARGEST else None


def read_number(text: str, line: int, file: str) -> Number:
    """Parse a number, or raise an error that names its line."""
    value = parse_number(text)
    if value is None:
        place = f"{file}, line {line}" if line else file
        cause = f"{text[:40]!r} is not a finite number" if text else "a value is missing"
        raise InputError(f"{place}: {cause}")
    return Number(value, text, line, file)


def convert_numbers(values: Array, name: str) -> Array:
    """Convert an array's entries to Numbers. A double gets its shortest text."""
    return np.frompyfunc(lambda value: read_number(str(value), 0, name), 1, 1)(values)


def require_rectangle(rows: list[list[Number]]) -> None:
    """Refuse rows of different lengths."""
    lengths = [len(row) for row in rows]
    width = max(set(lengths), key=lambda length: (lengths.count(length), length))
    for row in rows:
        if len(row) != width:
            cut = "; the file looks cut short" if row is rows[-1] and len(row) < width else ""
            raise InputError(
                f"{row[0].file}, line {row[0].line}: {len(row)} numbers, "
                f"where other rows have {width}{cut}"
            )
