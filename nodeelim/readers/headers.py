"""The names that columns and arrays may have. docs/shape-files.md lists them."""

import re

WEIGHT = re.compile(r"(q|quad)?w(ts?|gts?|ghts?|s|[ikq])?|.*weights?")
LABEL = re.compile(
    r"|(point|node|vertex|corner|pt|row)?(id|index|idx|no|nr|num|number|name|label)?|i|fid|unnamed\d*"
)
_AXES = (
    ("x", "y", "z"),
    ("xi", "eta", "zeta"),
    ("east", "north", "up"),
    ("easting", "northing", "elevation"),
    ("lon", "lat"),
    ("longitude", "latitude"),
    *(
        tuple(f"{stem}{k}" for k in range(first, 30))
        for stem in ("x", "points")
        for first in (0, 1)
    ),
)
_UNIT = re.compile(r"\(.*?\)|\[.*?\]|[_/ ](mm|cm|m|km|in|ft)$")
_DECORATION = re.compile(r"coord(inate)?s?(?=.)|(?<=.)coord(inate)?s?|pos(ition)?|_\{?i\}?$|[\W_]")


def normalize_name(cell: str) -> str:
    """A name in lower case, without unit or punctuation: "x" for "X-coordinate (mm)"."""
    return _DECORATION.sub("", _UNIT.sub("", cell.lower()))


def find_axes(names: list[str]) -> list[int]:
    """The indices of the names that form a series such as x, y, z or x1, x2, in that order."""
    longest: list[int] = []
    for series in _AXES:
        count = next((k for k, axis in enumerate(series) if axis not in names), len(series))
        if count > len(longest):
            longest = [names.index(axis) for axis in series[:count]]
    return longest


def numbers_columns(cells: list[str]) -> bool:
    """Whether the cells count up from 0 or 1, as in the header that pandas writes for an array."""
    counts = [str(k) for k in range(len(cells) + 1)]
    return len(cells) > 1 and cells in (counts[:-1], counts[1:])
