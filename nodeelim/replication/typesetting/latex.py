"""Text, mathematics and tables in LaTeX."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

Values = dict[str, Any]  # of the report's text, by their names in \val

_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
)
_MATHEMATICS = re.compile(
    r"\b(?P<domain>[TCB]\d+(?:x[TC]\d+)*)\b"
    r"|\b(?P<letter>[ni])_(?P<index>opt|tp|elim)\b"
    r"|\b(?:(?P<digits>\d[\d.]*)e)(?P<power>-?\d+)\b"
    r"|\b(?P<equation>[pMNKt](?: = (?:\d+|N))?)\b"
    r"|\b(?P<first>\d+)-(?P<last>\d+)\b"
)


def escape(text: object) -> str:
    """Text that LaTeX prints as it is."""
    return str(text).translate(_ESCAPES)


def domain_label(name: str) -> str:
    """Math for a domain's name, which both LaTeX and matplotlib read."""
    if not re.fullmatch(r"[TCB]\d+(x[TC]\d+)*", name):
        return escape(name)
    return "$" + r" \times ".join(f"{part[0]}_{{{part[1:]}}}" for part in name.split("x")) + "$"


def _as_mathematics(match: re.Match[str]) -> str:
    if match["domain"]:
        return domain_label(match["domain"])
    if match["letter"]:
        return rf"${match['letter']}_\mathrm{{{match['index']}}}$"
    if match["power"]:
        factor = "" if match["digits"] == "1" else rf"{match['digits']} \cdot "
        return f"${factor}10^{{{int(match['power'])}}}$"
    return f"${match['equation']}$" if match["equation"] else f"{match['first']}--{match['last']}"


def prose(text: str) -> str:
    """Text that LaTeX prints as it is, but with domains, symbols and powers of ten as
    mathematics."""
    parts = []
    place = 0
    for match in _MATHEMATICS.finditer(text):
        parts += [escape(text[place : match.start()]), _as_mathematics(match)]
        place = match.end()
    return "".join([*parts, escape(text[place:])])


def in_words(count: int) -> str:
    """A count as a sentence needs it: "none" for 0."""
    return str(count) if count else "none"


def out_of(count: int, total: int) -> str:
    """A share as a sentence needs it: "all 38", "37 of 38" or "none of 38"."""
    return f"all {total}" if count == total else f"{in_words(count)} of {total}"


def signed(number: float) -> str:
    """A number to one decimal, with its sign."""
    return f"{number:+.1f}".replace("-", "$-$").replace("+", "$+$")


def line(cells: Iterable[str]) -> str:
    """One row of a table."""
    return " & ".join(cells) + r" \\"


def spanning(*titles: tuple[str, int]) -> list[str]:
    """A row of titles with a rule under each, given the title and its number of columns."""
    cells = []
    underlines = ""
    start = 1
    for title, width in titles:
        cells.append(rf"\multicolumn{{{width}}}{{c}}{{{title}}}")
        if title:
            underlines += rf"\cmidrule(lr){{{start}-{start + width - 1}}}"
        start += width
    return [line(cells), underlines]


def tabular(columns: str, lines: Sequence[str]) -> str:
    start = rf"\begin{{tabular}}{{{columns}}}"
    return "\n".join([start, r"\toprule", *lines, r"\bottomrule", r"\end{tabular}", ""])
