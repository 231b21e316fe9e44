"""The rule file: JSON, format 1."""

import json
from decimal import Decimal
from typing import Any

import numpy as np

from nodeelim.arrays import Array
from nodeelim.errors import InputError
from nodeelim.files import PathLike, decode, parse_json, read_bytes
from nodeelim.rule import Rule

FORMAT = 1


def number_text(value: float | Decimal) -> str:
    """Every digit of a Decimal; for a float, the shortest text that reads back exactly."""
    if isinstance(value, Decimal):
        return f"{value:e}" if value else "0.0"
    return repr(float(value))


def dumps(rule: Rule) -> str:
    """The file's text, one node to a line."""
    rows = [[number_text(value) for value in row] for row in rule.table()]
    head: dict[str, Any] = {"format": FORMAT, "domain": rule.domain, "degree": rule.degree}
    head["provenance"] = dict(rule.provenance)
    if rule.region.shape is not None:
        head["shape"] = rule.region.shape
    entries = [
        f'"{key}": {json.dumps(value, default=np.ndarray.tolist)}' for key, value in head.items()
    ]
    nodes = ",\n  ".join(f"[{', '.join(row[:-1])}]" for row in rows)
    weights = ",\n  ".join(row[-1] for row in rows)
    entries += [f'"nodes": [\n  {nodes}\n ]', f'"weights": [\n  {weights}\n ]']
    return "{\n " + ",\n ".join(entries) + "\n}\n"


def loads(text: str, name: PathLike) -> Rule:
    """The rule in a file's text. Its numbers are not checked here; see `verify`."""
    document = parse_json(text, name)
    try:
        for key in ("format", "domain", "degree", "nodes", "weights"):
            if key not in document:
                raise InputError(f'not a rule file: it has no "{key}"')
        if document["format"] != FORMAT or document["format"] is True:
            raise InputError(
                f"its format is {document['format']!r:.20}; this release reads {FORMAT}"
            )
        provenance = document.get("provenance") or {}
        if not isinstance(provenance, dict):
            raise InputError('"provenance" must be an object')
        domain = document.get("shape") or document["domain"]
        degree = document["degree"]
        degree = int(degree) if isinstance(degree, float) and degree.is_integer() else degree
        rule = Rule(domain, degree, document["nodes"], document["weights"], provenance)
    except InputError as error:
        raise InputError(f"{name}{_faulty_line(text, document)}: {error}") from error
    if "written_digits" not in provenance:
        return rule
    return Rule(
        rule.region, rule.degree, rule.nodes, rule.weights, provenance, _decimals(text, name)
    )


def _decimals(text: str, name: PathLike) -> Array:
    document = parse_json(text, name, Decimal)
    rows = zip(document["nodes"], document["weights"], strict=True)
    return np.array([[*map(Decimal, node), Decimal(weight)] for node, weight in rows])


def _faulty_line(text: str, document: dict[str, Any]) -> str:
    """Where the first node stands that is ragged or holds something other than finite numbers."""
    nodes = document.get("nodes")
    if not isinstance(nodes, list) or not all(isinstance(node, list) for node in nodes):
        return ""
    lengths = [len(node) for node in nodes]
    usual = max(set(lengths), key=lengths.count, default=0)
    place = text.find("[", text.rfind('"nodes"'))
    for node in nodes:
        place = text.find("[", place + 1)
        if len(node) != usual or not all(
            isinstance(x, int | float) and abs(x) < 1e308 for x in node
        ):
            return ", line " + str(text.count("\n", 0, place) + 1)
    return ""


def load(path: PathLike) -> Rule:
    """Read a rule file."""
    return loads(decode(read_bytes(path), path), path)
