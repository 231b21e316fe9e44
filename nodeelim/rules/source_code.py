"""One rule, or a family of rules with a lookup by degree, as C, Fortran or Python source code.

A family is a sequence of rules of increasing degree on one cell. Its lookup returns the first rule
that has at least the requested degree.
"""

import hashlib
from collections.abc import Sequence
from decimal import Decimal

from nodeelim.common.arrays import Array
from nodeelim.rules.attribution import format_header
from nodeelim.rules.exports import Export, number_text

FORTRAN_ROWS = 40  # a statement may have 255 continuation lines
QUAD_DIGITS = 36  # all that real128 can use


def as_c(export: Export) -> str:
    """A header for C and C++ with two static arrays."""
    macro = export.identifier.upper()
    body = [
        f"#define {macro}_COUNT {len(export.table)}",
        f"#define {macro}_DIM {export.dim}",
        *_format_c_arrays(export, export.identifier),
    ]
    return _format_c_file(export.facts, macro, body)


def as_c_family(family: Sequence[Export]) -> str:
    """A header for C and C++ with a function that returns a pointer to a static rule."""
    last = family[-1]
    name = last.family_identifier
    macro = name.upper()
    body = [
        "#include <stddef.h>",
        f"#define {macro}_DIM {last.dim}",
        f"#define {macro}_MAX_DEGREE {last.degree}",
        f"typedef struct {name}_rule {{",
        "  int degree;",
        "  int count;",
        f"  const {_choose_c_type(last)} (*nodes)[{last.dim}];",
        f"  const {_choose_c_type(last)} *weights;",
        f"}} {name}_rule;",
    ]
    entries = []
    for export in family:
        prefix = f"{name}_table{export.degree}"
        body += _format_c_arrays(export, prefix)
        entries.append(
            f"  {{{export.degree}, {len(export.table)}, {prefix}_nodes, {prefix}_weights}},"
        )
    body += [
        f"static const {name}_rule {name}_rules[{len(family)}] = {{",
        *entries,
        "};",
        "/* The smallest rule here of at least this degree, or NULL if there is none. */",
        f"static inline const {name}_rule *{name}_get(int degree) {{",
        f"  const {name}_rule *rule = {name}_rules;",
        f"  if (degree < 0 || degree > {macro}_MAX_DEGREE) return NULL;",
        "  while (rule->degree < degree) ++rule;",
        "  return rule;",
        "}",
    ]
    return _format_c_file(_describe_family(family), macro, body)


def _choose_c_type(export: Export) -> str:
    return "long double" if export.precise else "double"


def _format_c_arrays(export: Export, prefix: str) -> list[str]:
    kind = _choose_c_type(export)
    suffix = "L" if export.precise else ""
    rows = [[number_text(value) + suffix for value in row] for row in export.table]
    return [
        f"static const {kind} {prefix}_nodes[{len(rows)}][{export.dim}] = {{",
        *(f"  {{{', '.join(row[:-1])}}}," for row in rows),
        "};",
        f"static const {kind} {prefix}_weights[{len(rows)}] = {{",
        *(f"  {row[-1]}," for row in rows),
        "};",
    ]


def _format_c_file(facts: list[str], macro: str, body: list[str]) -> str:
    """Assemble a header. Its include guard hashes the body, so it cannot hide a different rule."""
    digest = hashlib.sha256("\n".join(body).encode()).hexdigest()[:16].upper()
    return _join_lines(
        "/*",
        *format_header(" *", facts),
        " */",
        f"#ifndef {macro}_H_{digest}",
        f"#define {macro}_H_{digest}",
        f"#ifdef {macro}_DIM",
        f'#error "Two different files define {macro}. Export one of them again with --name."',
        "#endif",
        *body,
        "#endif",
    )


def as_fortran(export: Export) -> str:
    """A Fortran 2008 module, within the standard's limits on line length and continuation."""
    return _join_lines(
        *_begin_fortran_module(export, export.identifier, export.facts),
        f"  integer, parameter :: n_nodes = {len(export.table)}, n_dim = {export.dim}",
        "  real(wp), protected :: nodes(n_dim, n_nodes), weights(n_nodes)",
        *_format_fortran_data(export.table, "nodes", "weights"),
        f"end module {export.identifier}",
    )


def as_fortran_family(family: Sequence[Export]) -> str:
    """A Fortran 2008 module with a subroutine that copies a rule into allocatable arrays."""
    last = family[-1]
    name = last.family_identifier
    tables = []
    branches = []
    lowest = 0
    for export in family:
        nodes, weights = f"nodes_{export.degree}", f"weights_{export.degree}"
        count = len(export.table)
        tables.append(f"  real(wp) :: {nodes}({export.dim}, {count}), {weights}({count})")
        tables += _format_fortran_data(export.table, nodes, weights)
        branches += [
            f"    case ({lowest}:{export.degree})",
            f"      allocate(nodes, source={nodes})",
            f"      allocate(weights, source={weights})",
        ]
        lowest = export.degree + 1
    return _join_lines(
        *_begin_fortran_module(last, name, _describe_family(family)),
        "  private",
        f"  public :: wp, {name}_get",
        f"  integer, parameter, public :: {name}_max_degree = {last.degree}",
        *tables,
        "contains",
        "  ! The smallest rule here of at least this degree. Each column of nodes is a node.",
        f"  subroutine {name}_get(degree, nodes, weights)",
        "    integer, intent(in) :: degree",
        "    real(wp), allocatable, intent(out) :: nodes(:, :), weights(:)",
        "    select case (degree)",
        *branches,
        "    case default",
        f'      error stop "{name}: the degree must be from 0 to {last.degree}"',
        "    end select",
        f"  end subroutine {name}_get",
        f"end module {name}",
    )


def _begin_fortran_module(export: Export, name: str, facts: list[str]) -> list[str]:
    return [
        *format_header("!", facts),
        f"module {name}",
        f"  use, intrinsic :: iso_fortran_env, only: wp => real{128 if export.precise else 64}",
        "  implicit none",
    ]


def _format_fortran_data(table: Array, nodes: str, weights: str) -> list[str]:
    """The data statements that fill the arrays named `nodes` and `weights`."""

    def literal(value: float | Decimal) -> str:
        if isinstance(value, Decimal) and len(value.as_tuple().digits) > QUAD_DIGITS:
            return f"{value:.{QUAD_DIGITS - 1}e}_wp"
        return f"{number_text(value)}_wp"

    def data(target: str, values: Array) -> list[str]:
        return [f"  data {target} / &", ", &\n".join(f"    {literal(x)}" for x in values) + " /"]

    lines = []
    for k, row in enumerate(table, start=1):
        lines += data(f"{nodes}(:, {k})", row[:-1])
    for start in range(0, len(table), FORTRAN_ROWS):
        stop = min(start + FORTRAN_ROWS, len(table))
        lines += data(f"{weights}({start + 1}:{stop})", table[start:stop, -1])
    return lines


def as_python(export: Export) -> str:
    """A module with two numpy arrays."""
    return _join_lines(
        *_begin_python_module(export.facts),
        "_table = np.array([",
        *_format_python_rows(export, indent=4),
        "])",
        "nodes = _table[:, :-1].copy()",
        "weights = _table[:, -1].copy()",
    )


def as_python_family(family: Sequence[Export]) -> str:
    """A module with a function that returns two numpy arrays."""
    tables = []
    for export in family:
        rows = _format_python_rows(export, indent=8)
        tables += [f"    {export.degree}: np.array([", *rows, "    ]),"]
    return _join_lines(
        *_begin_python_module(_describe_family(family)),
        f"MAX_DEGREE = {family[-1].degree}",
        "_TABLES = {",
        *tables,
        "}",
        "",
        "",
        "def get(degree):",
        '    """Nodes (n, d) and weights (n,) of the smallest rule of at least this degree."""',
        "    if not 0 <= degree <= MAX_DEGREE:",
        '        raise ValueError(f"the degree must be from 0 to {MAX_DEGREE}, not {degree}")',
        "    table = _TABLES[min(p for p in _TABLES if p >= degree)]",
        "    return table[:, :-1].copy(), table[:, -1].copy()",
    )


def _begin_python_module(facts: list[str]) -> list[str]:
    return [*format_header("#", facts), "", "import numpy as np", ""]


def _format_python_rows(export: Export, indent: int) -> list[str]:
    return [f"{' ' * indent}[{row}]," for row in export.lines(", ")[1:]]


def _describe_family(family: Sequence[Export]) -> list[str]:
    last = family[-1]
    return [
        f"domain: {last.domain}",
        f"degrees: {family[0].degree} to {last.degree}",
        f"space: {last.space}",
        f"cell: {last.cell}",
    ]


def _join_lines(*lines: str) -> str:
    return "\n".join(lines) + "\n"
