"""Array literals of C, Fortran, Python, Julia, MATLAB and JSON, by one grammar of brackets.

Numbers are collected under the name that they are assigned to. Whatever would have to be
computed is refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from nodeelim.common.errors import InputError
from nodeelim.reading.tokens import (
    UNSIGNED,
    Block,
    Content,
    Number,
    read_number,
    value_of,
)

DEEPEST = 40
_TOKEN = re.compile(
    rf"""(?P<skip>[ \t]+|/\*.*?\*/|(?:\#|%|!|//)[^\n]*|::|\\\n|&|\.\.\.[^\n]*)
    |(?P<number>(?:(?<![\w.)\]])[+-])?{UNSIGNED.replace(" ", "[ ]")}(?![\w]))
    |(?P<word>(?u:[^\W\d][\w.]*))
    |(?P<text>"(?:[^"\\\n]|\\.)*"|(?<![\w)\]])'[^'\n]*')
    |(?P<open>\(/|[\[{{(])|(?P<close>/\)|[\]}})])
    |(?P<assign>=>?|:|<-)|(?P<comma>,)|(?P<end>[;\n])|(?P<operator>[-+*/^])|(?P<other>.)""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE | re.ASCII,
)
_DATA_STATEMENT = re.compile(r"^([ \t]*)data\s+(\w+)(?:\([^)]*\))?[ \t]*/([^/]*)/", re.I | re.M)
_CONVERSION = re.compile(  # calls that leave the values as they are
    r"(.*\.)?_?(\w*array\w*|\w*vec\w*|\w*point\w*|\w*matrix\w*|tensor|reshape|transpose|tuple|list|c"
    r"|[hv](cat|stack)|column_stack|real|t|float\d*|double|dble|big(float)?|mpf|decimal|number|scalar)",
    re.IGNORECASE,
)
_SIZES = ("shape", "order", "dim", "dims", "size", "dimension", "kind", "len")
_FACTS = {
    "degree": "degree", "deg": "degree", "domain": "domain", "element": "domain", "shape": "domain",
    "cell": "cell", "points": "nodes", "nodes": "nodes", "n_nodes": "nodes", "npoints": "nodes",
}  # fmt: skip


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


@dataclass
class _Group:
    """What stands between two brackets. `call` is the word before a round one."""

    line: int
    call: str = ""
    items: list["_Token | _Group"] = field(default_factory=list)
    bracket: str = ""
    kind: str = "group"

    def tokens(self) -> Iterator[_Token]:
        for item in self.items:
            yield from item.tokens() if isinstance(item, _Group) else [item]

    def count(self, kind: str) -> int:
        return sum(token.kind == kind for token in self.tokens())


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(_DATA_STATEMENT.sub(r"\1\2 = [\3]", text)):
        kind, found = str(match.lastgroup), match[0]
        if kind == "text" and value_of(found[1:-1]) is not None:
            kind, found = "number", found[1:-1]
        if kind != "skip":
            yield _Token(kind, found, line)
        line += match[0].count("\n")


def _is_fractional(item: _Token | _Group) -> bool:
    tokens = item.tokens() if isinstance(item, _Group) else [item]
    return any(t.kind == "number" and not t.text.lstrip("+-").isdecimal() for t in tokens)


def holds_literals(text: str) -> bool:
    """Whether the numbers stand mostly in brackets or assignments, and not in bare columns."""
    if not re.search(r"[\[{(=]|^\s*data\s", text, re.IGNORECASE | re.MULTILINE):
        return False
    depth, inside, bare, previous = 0, 0, 0, ""
    for token in _tokens(text[:200_000]):
        depth = max(depth + (token.kind == "open") - (token.kind == "close"), 0)
        if token.kind == "number":
            weight = 1 + 9 * _is_fractional(token)
            enclosed = depth > 0 or previous == "="
            inside, bare = inside + weight * enclosed, bare + weight * (not enclosed)
        previous = token.text
    return inside > bare


def _tree(text: str, name: str) -> _Group:
    stack = [_Group(1)]
    for token in _tokens(text):
        items = stack[-1].items
        if token.kind == "open":
            before = items[-1] if items else None
            called = isinstance(before, _Token) and before.kind == "word" and token.text == "("
            stack.append(_Group(token.line, before.text if called else "", bracket=token.text))  # type: ignore[union-attr]
            items.append(stack[-1])
            if len(stack) > DEEPEST:
                raise InputError(f"{name}, line {token.line}: the brackets are nested too deeply")
        elif token.kind == "close":
            stack = stack[:-1] or stack  # a pasted fragment may lack its first bracket
        else:
            items.append(token)
    if len(stack) > 1:
        raise InputError(
            f"{name}, line {stack[-1].line}: a bracket is never closed; the file looks cut short"
        )
    return stack[0]


class _Collector:
    def __init__(self, file: str) -> None:
        self.file, self.content = file, Content()
        self.blocks: dict[str, Block] = {}
        self.texts: dict[str, str] = {}

    def refuse(self, line: int, what: str) -> InputError:
        return InputError(
            f"{self.file}, line {line}: {what[:30]!r} would have to be computed; "
            "only numbers and fractions are read"
        )

    def refuse_call(self, group: _Group) -> InputError:
        if group.count("number") < 3:
            return self.refuse(group.line, f"{group.call}(...)")
        return InputError(
            f"{self.file}, line {group.line}: the numbers are wrapped in the call "
            f"{group.call[:30]}(...), which might change them; remove the call and keep its arrays"
        )

    def refuse_type_parameters(self, items: list[_Token | _Group]) -> None:
        """Such as SVector{2}(x, y) and Point<2>(x, y), where the 2 is no coordinate."""
        for name, after, then in zip(items, items[1:], items[2:], strict=False):
            braces = isinstance(after, _Group) and after.bracket == "{" and then.kind == "group"
            angles = isinstance(after, _Token) and after.text == "<"
            if isinstance(name, _Token) and name.kind == "word" and (braces or angles):
                raise InputError(
                    f"{self.file}, line {name.line}: {name.text[:30]} has a type parameter, which "
                    "is not read; remove the type and keep the brackets with the numbers"
                )

    def statements(self, group: _Group, outer: str) -> None:
        """Follow the assignments. A value that has no name of its own keeps the outer one."""
        name, word, loose = outer, "", _Group(group.line)
        for item in [*group.items, _Token("end", ";", 0)]:
            if item.kind == "assign":
                self.value(loose, name, last=False)
                name, loose = word or name, _Group(item.line)
                continue
            ends = isinstance(item, _Token) and item.kind == "end"
            if ends and (not name or any(_holds_a_value(x) for x in loose.items)):
                self.value(loose, name)
                name, loose = outer, _Group(item.line)
                continue
            if isinstance(item, _Token) and item.kind in ("word", "text"):
                word = item.text.strip("\"'").rpartition(".")[2].lstrip("_").lower()
            loose.items.append(item)

    def value(self, loose: _Group, name: str, last: bool = True) -> None:
        """One right-hand side; unless it is the `last`, the next left-hand side follows it."""
        items = loose.items
        if not last:
            named = [k for k, item in enumerate(items) if item.kind in ("word", "text")]
            items = items[: named[-1]] if named else items
        if not any(map(_is_fractional, items)) and (not name or name in _SIZES):
            if name == "shape":
                self.note_text(name, items)
            return
        if any(isinstance(item, _Group) and item.count("assign") for item in items):
            for item in items:
                if isinstance(item, _Group):
                    self.check_call(item)
                    self.statements(item, name)
                elif item.kind in ("operator", "number"):
                    raise self.refuse(item.line, item.text)
            return
        whole = _Group(loose.line, items=items)
        if not whole.count("number"):
            self.note_text(name, items)
        elif _is_fractional(whole) or not whole.count("word"):
            rows, firm = self.rows(whole)
            block = self.blocks.setdefault(name, Block([], name, firm))
            block.firm = block.firm and firm
            block.rows += rows

    def note_text(self, name: str, items: list[_Token | _Group]) -> None:
        texts = [x.text[1:-1] for x in items if isinstance(x, _Token) and x.kind == "text"]
        if name and texts:
            self.texts[name] = texts[0]

    def check_call(self, group: _Group) -> None:
        if group.call and not _CONVERSION.fullmatch(group.call) and _is_fractional(group):
            raise self.refuse_call(group)

    def rows(self, group: _Group) -> tuple[list[list[Number]], bool]:
        """The rows of an array, and whether brackets or semicolons mark them."""
        items = group.items
        if group.call.lower().endswith("reshape") or any(
            isinstance(x, _Token) and x.text.endswith("reshape") for x in items
        ):
            items = [x for x in items if _is_fractional(x) or x.kind == "operator"]
        self.refuse_type_parameters(items)
        for item, after in zip(items, [*items[1:], None], strict=True):
            if isinstance(item, _Group):
                if item.call and not _CONVERSION.fullmatch(item.call):
                    raise self.refuse_call(item)
            elif item.kind == "operator" or (
                item.kind == "word" and not isinstance(after, _Group) and item.text != "T"
            ):
                raise self.refuse(item.line, item.text)
        parts = [x for x in items if isinstance(x, _Group) and x.count("number")]
        bare = any(x.kind == "number" for x in items)
        if len(parts) == 1 and not bare:
            return self.rows(parts[0])
        nested = {id(part): self.rows(part)[0] for part in parts}
        has_table = any(len(rows) > 2 and min(map(len, rows)) > 1 for rows in nested.values())
        is_firm = any(isinstance(x, _Group) for part in parts for x in part.items)
        if has_table and is_firm and (bare or len({part.count("number") for part in parts}) > 1):
            raise InputError(
                f"{self.file}, line {group.line}: these brackets hold a table beside other items, "
                "as a struct does; give the nodes and the weights as arrays with their own names"
            )
        if not bare and any(part.count("number") > 1 for part in parts):
            return [[x for row in nested[id(part)] for x in row] for part in parts], True
        rows: list[list[Number]] = [[]]
        for item in items:
            if isinstance(item, _Group):
                rows[-1] += [x for row in nested.get(id(item), []) for x in row]
            elif item.kind == "number":
                rows[-1].append(read_number(item.text, item.line, self.file))
            elif item.kind == "end":
                rows.append([])
        semicolons = any(isinstance(x, _Token) and x.text == ";" for x in items)
        return [row for row in rows if row], semicolons

    def finish(self) -> Content:
        """Single values are facts about the rule, unless the rule has a single node."""
        content, others = self.content, []
        longest = max((len(block.rows) for block in self.blocks.values()), default=0)
        for name, block in self.blocks.items():
            first, *rest = block.numbers
            if not rest and first.is_whole and name in _FACTS:
                self.texts[name] = first.text
            elif not rest and (longest > 1 or not re.match("w|[xyz]$", name)):
                others.append(name)
            else:
                content.blocks.append(block)
        content.facts = {_FACTS[key]: text for key, text in self.texts.items() if key in _FACTS}
        others += [key for key in self.texts if key not in _FACTS]
        if others:
            content.notes.append(f"these entries are not used: {', '.join(others)[:200]}")
        if not content.blocks:
            raise InputError(f"{self.file} has no rows of numbers")
        return content


def _holds_a_value(item: _Token | _Group) -> bool:
    return item.kind in ("number", "text", "group", "word")


def read_literals(text: str, name: str) -> Content:
    """The arrays in a piece of code or JSON, or an error with the line number."""
    collector = _Collector(name)
    collector.statements(_tree(text, name), "")
    return collector.finish()
