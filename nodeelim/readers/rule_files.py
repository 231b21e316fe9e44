"""Read a rule from files, arrays or a `Rule`, and list its possible layouts."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

from numpy.typing import ArrayLike

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.files import PathLike, decode, parse_json_value, read_bytes
from nodeelim.common.limits import MAX_NODES
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.readers.arrays import read_archive, read_array, read_json_arrays
from nodeelim.readers.formats import refuse_other_formats
from nodeelim.readers.layout import Hints, Layout, list_layouts
from nodeelim.readers.rule_tables import read_rule_table
from nodeelim.readers.sheets import Sheet, arrange_sheets
from nodeelim.readers.subject import Subject
from nodeelim.readers.tokens import LARGEST, Content, convert_numbers
from nodeelim.rules.cells import KINDS, cell_kind
from nodeelim.rules.loading import is_rule_document, parse_decimals, parse_rule, unused_keys
from nodeelim.rules.rule import Rule
from nodeelim.rules.spaces import TOTAL

Source = PathLike | ArrayLike


def read_subjects(rule: Rule | Source, weights: Source | None, flags: Hints) -> list[Subject]:
    """Read a rule, with its weights if they are separate. Return one Subject for each layout."""
    content = _read_source(rule, flags, are_weights=False)
    if weights is not None:
        second = _read_source(weights, flags, are_weights=True)
        if isinstance(content, Subject) or isinstance(second, Subject):
            raise InputError("a rule file has its own weights, so it takes no second file")
        content.blocks += second.blocks
        content.facts |= second.facts
        content.notes += second.notes
        content.may_be_truncated |= second.may_be_truncated
        content.contradiction += second.contradiction
    if isinstance(content, Subject):
        return [content]
    return _from_content(content, flags, name_source(rule))


def name_source(source: Rule | Source) -> str:
    """The name of a file or an array, for use in messages."""
    return str(source) if isinstance(source, str | os.PathLike) else "the array"


def _read_source(source: Rule | Source, flags: Hints, are_weights: bool) -> Subject | Content:
    if isinstance(source, Rule):
        return _from_rule(source, {}, None, flags)
    if not isinstance(source, str | os.PathLike):
        return Content([read_array(source, "weights" if are_weights else "points", are_weights)])
    name = str(source)
    data = read_bytes(source)
    refuse_other_formats(data, name, "save the rule as CSV, plain columns, JSON or npz")
    if data.startswith(b"PK\x03\x04"):
        return read_archive(data, name)
    text = decode(data, name)
    if not (re.match(r'\s*(\[\s*)?\{\s*"', text) or name.lower().endswith(".json")):
        return read_rule_table(text, name)
    document = parse_json_value(text, name)
    if isinstance(document, dict) and is_rule_document(document):
        rule = parse_rule(document, text, name)
        return _from_rule(rule, document, parse_decimals(text, name), flags)
    return read_json_arrays(parse_json_value(text, name, Decimal), name)


def _from_rule(
    rule: Rule, document: dict[str, Any], printed: Array | None, flags: Hints
) -> Subject:
    """Wrap a `Rule` or a JSON rule file, whose layout is known. An option may change its cell."""
    if len(rule) > MAX_NODES:
        raise InputError(f"the rule has {len(rule)} nodes; the limit is {MAX_NODES}")
    if max(abs(rule.nodes).max(), abs(rule.weights).max()) > LARGEST:
        raise InputError(f"the rule has a number beyond the limit of {LARGEST}")
    if flags.domain is not None and flags.domain.name != rule.domain:
        raise InputError(f"the rule says it is on {rule.domain}, not {flags.domain.name}")
    known = Hints(rule.region, -1, False, flags.cell or cell_kind(document.get("cell", "paper")))
    layout = next(list_layouts(Sheet(convert_numbers(rule.table(), "")), known), None)
    if layout is None:
        raise InputError(f"{rule.domain} has no cell {known.cell}")
    conflicts = {"--weight": flags.weight_column == 0, "--coordinates": flags.barycentric}
    unused = [flag for flag, is_given in conflicts.items() if is_given]
    notes = [f"{flag} is not used: a JSON rule file has a fixed layout" for flag in unused]
    notes += [f"the key {key[:40]!r} is not used" for key in unused_keys(document) if key != "cell"]
    digits = rule.provenance.get("digits")
    claimed = digits if isinstance(digits, int) else None
    return Subject(
        layout,
        rule.degree,
        claimed,
        layout.cell == "paper",
        notes,
        printed=printed,
        space=rule.space,
    )


def _from_content(content: Content, flags: Hints, name: str) -> list[Subject]:
    domain, cell = _choose_domain_and_cell(content, flags, name)
    known = replace(flags, domain=domain, cell=cell)
    sheets = arrange_sheets(content.blocks)
    layouts = [layout for sheet in sheets for layout in list_layouts(sheet, known)]
    declared = content.facts.get("nodes", "")
    if declared.isdecimal() and layouts:
        counts = chain(
            (len(sheet.numbers) for sheet in sheets),
            (len(x.owners) for layout in layouts for x in layout.as_orbits()),
        )
        if int(declared[:9]) not in counts:
            line = content.blocks[0].rows[-1][0].line
            raise InputError(
                f"{name}{f', line {line}' if line else ''}: the table ends after "
                f"{len(sheets[0].numbers)} rows, but its header declares {declared[:20]} nodes; "
                "is it cut short?"
            )
    if not layouts:
        width = sheets[0].numbers.shape[1]
        columns = f"{width} columns do" if width > 1 else "1 column does"
        place = domain.name if domain else "any domain"
        if cell:
            place += f" and the cell {cell}"
        raise InputError(
            f"{name}: {columns} not make a rule on {place}: one "
            "holds the weight, and the rest Cartesian coordinates, or barycentric ones that sum "
            "to 1. Check --domain; if the weights are separate, give them as a second file or array"
        )
    label = content.facts.get("degree", "")
    degree = int(label[:9]) if label.isdecimal() else None
    subject = Subject(
        layouts[0],
        degree,
        inferred=content.notes,
        may_be_truncated=content.may_be_truncated,
        contradiction=content.contradiction,
        unconfirmed="" if domain else name,
        space=content.facts.get("space", TOTAL),
    )
    return [replace(subject, layout=layout) for layout in layouts]


def _choose_domain_and_cell(
    content: Content, flags: Hints, name: str
) -> tuple[Domain | None, str | None]:
    """The domain and the cell from the options, or else from the file's header."""
    domain = flags.domain
    cell = flags.cell
    for key in ("domain", "cell"):
        text = content.facts.get(key)
        if text is None:
            continue
        if text in ("polytope", "polygon", "polyhedron", "measure"):
            if domain is None:
                raise InputError(f"{name} does not contain its {text}; pass --domain with its file")
            continue
        said_domain = said_cell = None
        with suppress(InputError):
            said_domain = as_domain(text)
        with suppress(InputError):
            said_cell = cell_kind(text)
        if not (said_domain or said_cell):
            content.notes.append(f"the {key} {text[:30]!r} that the file names is not known")
        if (said_domain and domain and said_domain.name != domain.name) or (
            said_cell and cell and said_cell != cell
        ):
            content.notes.append(f"a flag overrides the {key} {text[:30]!r} that the file names")
        domain = domain or said_domain
        cell = cell or said_cell
    return domain, cell


def describe_layout(layout: Layout, flags: Hints) -> list[str]:
    """Describe each part of a layout that was inferred and not given as an option."""
    column = layout.weight_column
    width = layout.sheet.numbers.shape[1]
    place = {0: "first", width - 1: "last"}.get(column, f"in column {column + 1}")
    kind = "barycentric" if layout.barycentric else "Cartesian"
    found: list[tuple[object, str]] = [
        (flags.domain, f"the domain is {layout.domain.name}"),
        (layout.sheet.barycentric or flags.weight_column, f"the weight is {place}"),
        (flags.barycentric, f"the coordinates are {kind}"),
    ]
    if not layout.barycentric and layout.domain.shape is None:
        found.append((flags.cell, f"the nodes are on {KINDS[layout.cell]}"))
    if layout.weight_of is not None:
        whose = "each of its nodes" if layout.weight_of == "node" else "the whole orbit"
        found.append((None, f"each row represents an orbit, and has the weight of {whose}"))
    return [*layout.sheet.notes, *(text for given, text in found if given is None)]
