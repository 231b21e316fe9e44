"""The numbers of a rule from arrays: in memory, in an npz file, or in other programs' JSON."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np

from nodeelim.common.arrays import are_doubles_of
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_NODES, MAX_TABLE_BYTES
from nodeelim.readers.headers import LABEL, WEIGHT, find_axes, normalize_name
from nodeelim.readers.sheets import MAX_WIDTH, arrange_sheets
from nodeelim.readers.tokens import Block, Content, convert_numbers

_FAILURES = (ValueError, TypeError, OSError, ArithmeticError, MemoryError, zipfile.BadZipFile)
_NODE_NAMES = ("nodes", "points", "node", "point")
_FACTS = {
    "degree": "degree", "deg": "degree", "domain": "domain", "element": "domain", "shape": "domain",
    "cell": "cell", "points": "nodes", "nodes": "nodes", "nnodes": "nodes", "npoints": "nodes",
    "space": "space",
}  # fmt: skip


def read_array(values: Any, name: str, are_weights: bool = False) -> Block:
    """Read a vector or a matrix. Entries with more digits than a double keep them."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name}: the rows have different lengths") from error
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"{name} must be a list of numbers, or of rows of numbers")
    if max(array.shape) > MAX_NODES or array.size > MAX_WIDTH * MAX_NODES:
        raise InputError(f"{name} exceeds the limit of {MAX_NODES} nodes")
    if are_weights and array.size != max(array.shape):
        raise InputError(f"{name} must be a list of numbers, one for each node")
    if array.dtype.kind == "f":
        doubles = array.astype(float)
        array = doubles if (doubles == array).all() else array.astype(str)
    rows = convert_numbers(array, name).reshape(array.size if are_weights else len(array), -1)
    return Block(rows.tolist(), name, 0 if are_weights else None)


def read_json_arrays(document: Any, name: str) -> Content:
    """Read a list of rows, a list of records such as {"x": 0.5, "w": 1}, or an object of arrays."""
    while isinstance(document, dict) and len(document) == 1:
        (document,) = document.values()
    return _read_named_arrays(document if isinstance(document, dict) else {"nodes": document}, name)


def read_archive(data: bytes, name: str) -> Content:
    """Read an npz file. Its array `decimals`, if any, gives the same table with more digits."""
    try:
        if sum(x.file_size for x in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_TABLE_BYTES:
            raise InputError(f"it is larger than the limit of {MAX_TABLE_BYTES >> 20} MiB")
        arrays = dict(np.load(io.BytesIO(data)))
    except _FAILURES as error:
        raise InputError(f"{name} is not an npz file with nodes and weights ({error})") from error
    decimals = arrays.pop("decimals", None)
    content = _read_named_arrays(arrays, name)
    if decimals is not None:
        precise = read_array(decimals, f"{name}, decimals")
        precise.weight_column = len(precise.rows[0]) - 1
        doubles = arrange_sheets(content.blocks)[0].floats
        if are_doubles_of(doubles, arrange_sheets([precise])[0].values):
            content.blocks = [precise]
        else:
            content.contradiction = "its arrays nodes and weights disagree with its decimals"
    return content


def _read_named_arrays(entries: Mapping[str, Any], name: str) -> Content:
    """Select the weights and coordinates by name. Scalars such as `degree` become facts."""
    content = Content()
    arrays = {}
    unused = []
    for key, value in _unpack_records(entries, name).items():
        if isinstance(value, list) or np.ndim(value):
            arrays[key] = value
        elif fact := _FACTS.get(normalize_name(key)):
            content.facts[fact] = str(value)
        else:
            unused.append(key)
    keys = list(arrays)
    weights = [key for key in keys if WEIGHT.fullmatch(normalize_name(key))]
    nodes = _choose_coordinates([key for key in keys if key not in weights])
    if len(weights) > 1 or not nodes or (not weights and len(keys) > 1):
        raise InputError(
            f'{name} needs one array "nodes" or "points" and one array "weights", '
            f"and has {', '.join(keys) or 'none at its top level':.100}"
        )
    for key in nodes + weights:
        content.blocks.append(read_array(arrays[key], f"{name}, {key[:40]}", key in weights))
    if unused := unused + [key for key in keys if key not in nodes + weights]:
        content.notes.append(f"these entries are not used: {', '.join(unused):.200}")
    return content


def _unpack_records(entries: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Replace a list of records by one array for each of their fields."""
    spread = dict(entries)
    for key, value in entries.items():
        if isinstance(value, list) and value and all(isinstance(x, dict) for x in value):
            del spread[key]
            for field in dict.fromkeys(field for record in value for field in record):
                if field in spread:
                    raise InputError(f"{name} has {field!r:.40} twice; keep one rule to a file")
                spread[field] = [record.get(field) for record in value]
    return spread


def _choose_coordinates(keys: list[str]) -> list[str]:
    """The keys of the coordinates: the node array, or the named axes, or else all but labels."""
    names = list(map(normalize_name, keys))
    places = [names.index(text) for text in _NODE_NAMES if text in names][:1] or find_axes(names)
    places = places or [k for k, text in enumerate(names) if not LABEL.fullmatch(text)]
    return [keys[k] for k in places]
