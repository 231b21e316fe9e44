"""Reading a rule file."""

from decimal import Decimal
from typing import Any
from warnings import warn

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError, InputWarning
from nodeelim.common.files import PathLike, decode, parse_json, read_bytes
from nodeelim.domains import as_domain
from nodeelim.rules.exports import FORMAT
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import TOTAL

REQUIRED = ("format", "domain", "degree", "nodes", "weights")


def is_rule_document(document: dict[str, Any]) -> bool:
    """Whether a JSON object presents itself as a rule file in nodeelim's own format."""
    return isinstance(document.get("format"), int) or "provenance" in document


def unused_keys(document: dict[str, Any]) -> list[str]:
    return [key for key in document if key not in (*REQUIRED, "space", "provenance", "shape")]


def parse_rule(document: dict[str, Any], text: str, name: PathLike) -> Rule:
    """Make a `Rule` from a parsed rule file, without checking that it is exact."""
    try:
        for key in REQUIRED:
            if key not in document:
                raise InputError(f'not a rule file: it has no "{key}"')
        if document["format"] != FORMAT or document["format"] is True:
            raise InputError(
                f"its format is {document['format']!r:.20}; this release reads {FORMAT}"
            )
        provenance = document.get("provenance") or {}
        if not isinstance(provenance, dict):
            raise InputError('"provenance" must be an object')
        domain = as_domain(document.get("shape") or document["domain"], as_given=True)
        degree = document["degree"]
        degree = int(degree) if isinstance(degree, float) and degree.is_integer() else degree
        space = document.get("space", TOTAL)
        rule = Rule(domain, degree, document["nodes"], document["weights"], provenance, space=space)
    except InputError as error:
        raise InputError(f"{name}{_locate_bad_node(text, document)}: {error}") from error
    if "written_digits" not in provenance:
        return rule
    table = parse_decimals(text, name)
    return Rule(domain, degree, rule.nodes, rule.weights, provenance, table, space=space)


def parse_decimals(text: str, name: PathLike) -> Array:
    """The rows (n, d + 1) of a rule file, as Decimals with every digit that is written."""
    document = parse_json(text, name, Decimal)
    rows = zip(document["nodes"], document["weights"], strict=True)
    return np.array([[*map(Decimal, node), Decimal(weight)] for node, weight in rows])


def _locate_bad_node(text: str, document: dict[str, Any]) -> str:
    """The text ", line N" for the first node of wrong length or with a non-finite entry, or ""."""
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
    """Read a rule from a JSON file that nodeelim wrote.

    Parameters
    ----------
    path : str or Path
        The file. To check a rule in another format, use `verify`.

    Returns
    -------
    Rule
        The rule, with the numbers exactly as they were saved.

    Examples
    --------
    >>> nodeelim.get("T2", 5).save("rule.json")
    >>> nodeelim.load("rule.json")
    <Rule on T2, degree 5, 7 nodes>
    """
    text = decode(read_bytes(path), path)
    document = parse_json(text, path)
    rule = parse_rule(document, text, path)
    if document.get("cell", "paper") != "paper":
        raise InputError(f"{path} names a cell, but a rule file is in the paper's coordinates")
    if unused := unused_keys(document):
        warn(f"{path}: these keys are not used: {', '.join(unused)[:200]}", InputWarning, 2)
    return rule
