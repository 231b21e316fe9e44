"""Where and how the commands `build` and `get` write their rules."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

from nodeelim.common.errors import InputError
from nodeelim.common.files import check_writable, write_atomically
from nodeelim.domains.base import Domain
from nodeelim.domains.product import Product
from nodeelim.rules.cells import reference_cell
from nodeelim.rules.exports import as_bare_txt, as_csv
from nodeelim.rules.formats import FAMILY_WRITERS, check_name, choose_format, choose_writer
from nodeelim.rules.rule import Rule, make_export, serialize
from nodeelim.rules.spaces import ELEMENT


class Output:
    """A file or standard output. The constructor checks the flags, before any work is done."""

    def __init__(self, arguments: Namespace, domain: Domain, is_family: bool = False) -> None:
        self.path = None if arguments.output == "-" else arguments.output
        self.cell = arguments.cell
        self.name = arguments.name
        self.format = choose_format(self.path, arguments.format, self.cell)
        if is_family and self.format not in FAMILY_WRITERS:
            raise InputError(
                "a range of degrees is written as source code; name a file such as rules.h, "
                f"rules.f90 or rules.py, or pass --format, one of {', '.join(FAMILY_WRITERS)}"
            )
        check_name(self.name, self.format)
        reference_cell(domain, self.cell or "paper")
        if self.path is not None:
            check_writable(self.path)
            if os.path.realpath(self.path) == os.path.realpath(arguments.domain) and domain.shape:
                raise InputError(f"{self.path} is the shape's own file; choose another output")
        elif self.format == "npz" and sys.stdout.isatty():
            raise InputError("npz is a binary format; name a file with -o")

    def list_omissions(self, rule: Rule) -> Iterator[str]:
        """The conventions of a rule that a user may not expect and that a bare table omits."""
        if choose_writer(self.format, self.cell) not in (as_csv, as_bare_txt):
            return
        if rule.space == ELEMENT:
            yield "this rule has its degree on each factor (space element), which the file omits"
        has_simplex = isinstance(rule.region, Product) and max(rule.region.factors) > 1
        if self.cell is None and (has_simplex or rule.domain == "pyramid"):
            yield "the nodes are in the paper's coordinates; --cell unit gives the usual unit cell"

    def write_rule(self, rule: Rule) -> None:
        self._write(serialize(rule, self.format, self.cell, self.name))

    def write_family(self, rules: Sequence[Rule]) -> None:
        family = [make_export(rule, self.cell, self.name) for rule in rules]
        self._write(FAMILY_WRITERS[self.format](family))

    def _write(self, data: str | bytes) -> None:
        if self.path is not None:
            write_atomically(self.path, data)
        elif isinstance(data, bytes):
            sys.stdout.buffer.write(data)
        else:
            sys.stdout.write(data)
        sys.stdout.flush()  # a build must keep its checkpoint if this fails
