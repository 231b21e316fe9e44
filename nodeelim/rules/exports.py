"""The data formats of a rule: JSON, CSV, plain columns and NumPy archives.

Except in JSON, only validated names and numbers are written, never a user's free text.
"""

import io
import json
import os
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.files import parse_json
from nodeelim.rules.spaces import ELEMENT, ELEMENT_DOMAINS

FORMAT = 1  # of the rule file
MAX_NAME_LENGTH = 52  # Fortran allows 63 characters, and the longest suffix has 11


def number_text(value: float | Decimal) -> str:
    """Every digit of a Decimal; for a float, the shortest text that reads back exactly."""
    if isinstance(value, Decimal):
        return f"{value:e}" if value else "0.0"
    return repr(float(value))


@dataclass(frozen=True)
class Export:
    """A rule prepared for writing. `table` has rows (n, d + 1) of coordinates and weight."""

    domain: str
    degree: int
    space: str
    cell: str
    table: Array
    provenance: Mapping[str, Any]
    shape: Mapping[str, Any] | None
    name: str | None = None  # the user's choice of identifier

    @property
    def dim(self) -> int:
        return int(self.table.shape[1]) - 1

    @property
    def precise(self) -> bool:
        return isinstance(self.table[0, 0], Decimal)

    @property
    def identifier(self) -> str:
        """The name in source code. It has the degree that was requested from `get`, which may be
        lower than the rule's, so that it stays the same when the catalogue improves."""
        degree = self._request.get("degree")
        if type(degree) is not int or not 0 <= degree <= self.degree:
            degree = self.degree
        return self._make_identifier(f"_p{degree}")

    @property
    def family_identifier(self) -> str:
        """The name in source code of a family that holds this rule."""
        return self._make_identifier("")

    @property
    def _request(self) -> Mapping[str, Any]:
        request = self.provenance.get("requested")
        return request if isinstance(request, Mapping) else {}

    def _make_identifier(self, degree_suffix: str) -> str:
        suffix = degree_suffix
        if self.space == ELEMENT:
            suffix += "_element"
        if self._request.get("symmetry") == "full":
            suffix += "_full"
        if self.cell != "paper":
            suffix += f"_{self.cell}"
        stem = f"nodeelim_{self.domain.lower()}"
        return self.name or stem[: MAX_NAME_LENGTH - len(suffix)] + suffix

    @property
    def facts(self) -> list[str]:
        return [
            f"domain: {self.domain}",
            f"degree: {self.degree}",
            f"space: {self.space}",
            f"nodes: {len(self.table)}",
            f"cell: {self.cell}",
        ]

    def lines(self, separator: str) -> list[str]:
        names = [*(f"x{j + 1}" for j in range(self.dim)), "weight"]
        return [separator.join(names), *(separator.join(map(number_text, r)) for r in self.table)]


def _json_text(name: str, value: Any) -> str:
    """Encode a value as JSON that `load` accepts, converting numpy's types and paths."""
    try:
        text = json.dumps(value, default=_to_builtin, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the rule's {name} cannot be saved: {error}") from error
    parse_json(f'{{"{name}": {text}}}', f"the rule's {name}")  # the keys 1 and "1" collide
    return text


def _to_builtin(value: Any) -> Any:
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"JSON has no form for a {type(value).__name__}")


def as_json(export: Export) -> str:
    """Format the JSON rule file, with one node on each line."""
    rows = [[number_text(value) for value in row] for row in export.table]
    head: dict[str, Any] = {"format": FORMAT, "domain": export.domain, "degree": export.degree}
    if export.space == ELEMENT or export.domain in ELEMENT_DOMAINS:
        head["space"] = export.space
    head["provenance"] = dict(export.provenance)
    if export.shape is not None:
        head["shape"] = export.shape
    entries = [f'"{key}": {_json_text(key, value)}' for key, value in head.items()]
    nodes = ",\n  ".join(f"[{', '.join(row[:-1])}]" for row in rows)
    weights = ",\n  ".join(row[-1] for row in rows)
    entries += [f'"nodes": [\n  {nodes}\n ]', f'"weights": [\n  {weights}\n ]']
    return "{\n " + ",\n ".join(entries) + "\n}\n"


def as_csv(export: Export) -> str:
    return "\n".join(export.lines(",")) + "\n"


def as_txt(export: Export) -> str:
    names, *rows = export.lines(" ")
    return "\n".join([*(f"# {line}" for line in [*export.facts, names]), *rows]) + "\n"


def as_bare_txt(export: Export) -> str:
    """Format the table without comments, since PyFR rejects them."""
    return "\n".join(export.lines(" ")[1:]) + "\n"


def as_npz(export: Export) -> bytes:
    """An archive as numpy.savez writes it, but without time stamps."""
    values = export.table.astype(float)
    arrays = {"nodes": values[:, :-1], "weights": values[:, -1]}
    arrays |= {key: np.array(getattr(export, key)) for key in ("domain", "degree", "space", "cell")}
    if export.precise:
        arrays["decimals"] = np.array([list(map(number_text, row)) for row in export.table])
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for key, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{key}.npy"), "w") as member:
                np.save(member, array)
    return buffer.getvalue()
