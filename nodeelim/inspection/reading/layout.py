"""How to read a table: which column is the weight, on which domain, in which coordinates."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import localcontext
from functools import cache

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DIGITS, MAX_DIMENSION
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.nested import Nested
from nodeelim.domains.product import Product
from nodeelim.exact.moments import errors_by_degree, local_nodes
from nodeelim.rules.cells import reference_cell

MIXED_PRODUCTS_UP_TO = 6  # dimension; above it only simplices, cubes and balls are tried
CLEARLY_BETTER = 4  # a reading is dropped when another has errors this many times smaller
SOUND = 0.02  # with errors up to this, the moments alone decide
DAMAGED = 0.7  # a rule with a gross fault still has smaller errors than this at degree 2
NEGLIGIBLE = 1e-3  # errors below this do not tell readings apart


@dataclass(frozen=True)
class Layout:
    """One reading of a table."""

    domain: Domain
    weight_column: int
    barycentric: bool
    cell: str

    @property
    def cell_volume(self) -> float:
        return self.domain.volume * reference_cell(self.domain, self.cell).volume_ratio

    def table(self, rows: Array) -> Array:
        """Rows (n, d + 1) in the paper's coordinates, with the weight last and unscaled."""
        nodes = np.delete(rows, self.weight_column, axis=1)
        with localcontext(prec=3 * MAX_DIGITS):
            if self.barycentric and isinstance(self.domain, Product):
                nodes = self.domain.cartesian(nodes)
            elif self.cell != "paper":
                cell = reference_cell(self.domain, self.cell)
                quarters = np.rint(4 * np.linalg.inv(cell.matrix)).astype(int).astype(rows.dtype)
                nodes = (nodes - cell.offset.tolist()) @ quarters.T / 4
        return np.column_stack([nodes, rows[:, self.weight_column]])

    def choices(self) -> dict[str, str]:
        """Each choice, under the flag that would make it."""
        return {
            "--domain": self.domain.name,
            "--weight": "last" if self.weight_column else "first",
            "--coordinates": "barycentric" if self.barycentric else "cartesian",
            "--cell": self.cell,
        }


@dataclass(frozen=True)
class Known:
    """What flags or the file's header have settled."""

    domain: Domain | None = None
    weight_column: int | None = None
    barycentric: bool | None = None
    cell: str | None = None


def infer_layout(rows: Array, known: Known) -> Layout:
    """The reading under which the low moments come out right, or an error naming the flag."""
    layouts = list(_possible(rows, known))
    if not layouts:
        place = "any domain" if known.domain is None else known.domain.name
        raise InputError(
            f"{rows.shape[1]} columns do not make a rule on {place}: one holds the weight, and the "
            "rest Cartesian coordinates, or barycentric ones that sum to 1. Check --domain"
        )
    settled = len(layouts) == 1
    for degree in (1, 2, 3):
        if len(layouts) > 1 and (best := _best(layouts, rows, degree, SOUND, CLEARLY_BETTER)):
            settled, layouts = True, best
        else:
            break
    if len(layouts) > 1 and len(rows) > 3 and (best := _best(layouts, rows, 2, DAMAGED, 2, True)):
        settled, layouts = True, best
    if not settled or not all(_same_rule(layouts[0], other, rows) for other in layouts[1:]):
        flags = {
            flag: dict.fromkeys(x.choices()[flag] for x in layouts) for flag in layouts[0].choices()
        }
        open_flags = [
            f"{flag} {'|'.join(list(found)[:8])}" for flag, found in flags.items() if len(found) > 1
        ]
        cause = "fit several readings" if settled else "fit no reading well; rows may be missing"
        raise InputError(f"the numbers {cause}. Say which is meant with {', '.join(open_flags)}")
    return layouts[0]


def _possible(rows: Array, known: Known) -> Iterator[Layout]:
    width = rows.shape[1]
    domains = (
        [known.domain] if known.domain else [d for dim in range(1, width) for d in _domains(dim)]
    )
    for column in (width - 1, 0) if known.weight_column is None else (known.weight_column % width,):
        for domain in domains:
            if domain.dim == width - 1 and not known.barycentric:
                for cell in [known.cell] if known.cell else _cells(domain):
                    if cell == "paper" or isinstance(domain, Nested):
                        yield Layout(domain, column, False, cell)
            if known.barycentric is not False and _is_barycentric(
                domain, np.delete(rows, column, 1), known
            ):
                yield Layout(domain, column, True, known.cell or "paper")


def _cells(domain: Domain) -> list[str]:
    cube = isinstance(domain, Product) and max(domain.factors) == 1
    return ["paper", "biunit"] if cube else ["paper", "unit", "biunit"]


def _is_barycentric(domain: Domain, nodes: Array, known: Known) -> bool:
    if not isinstance(domain, Product) or nodes.shape[1] != domain.dim + len(domain.factors):
        return False
    sums = np.add.reduceat(nodes, np.cumsum([0, *np.add(domain.factors, 1)[:-1]]), axis=1)
    return bool(known.barycentric or np.median(abs(sums - 1).max(axis=1)) < NEGLIGIBLE)


@cache
def _domains(dim: int) -> list[Domain]:
    if dim > MAX_DIMENSION:
        return []
    names = [f"T{dim}", f"C{dim}"]
    if dim <= MIXED_PRODUCTS_UP_TO:
        products = [d.name for k in range(1, dim) for d in _domains(dim - k)]
        names += [f"T{dim - as_domain(n).dim}x{n}" for n in products if n[0] in "TC"]
    names += [f"B{dim}"] * (dim > 1) + ["pyramid"] * (dim == 3)
    return list({domain.name: domain for domain in map(as_domain, names)}.values())


def _best(
    layouts: list[Layout], rows: Array, degree: int, most: float, lead: float, robust: bool = False
) -> list[Layout]:
    """The readings within a factor `lead` of the best; none if its error is above `most`."""
    errors = [_error(layout, rows, degree, robust) for layout in layouts]
    bar = max(lead * min(errors), NEGLIGIBLE) if min(errors) <= most else -1
    return [layout for layout, error in zip(layouts, errors, strict=True) if error <= bar]


def _error(layout: Layout, rows: Array, degree: int, robust: bool) -> float:
    """`robust` looks past gross faults: stray nodes, wrong signs, one huge weight."""
    table = layout.table(rows)
    if robust:
        inside = layout.domain.distance(local_nodes(layout.domain, table).clip(-9, 9)) > -NEGLIGIBLE
        if inside.mean() < 0.75:
            return np.inf
        table = table[inside]
        sizes = abs(table[:, -1])
        table[:, -1] = np.where(sizes > 1.5 * np.sort(sizes)[-2], np.median(sizes), sizes)
    total = table[:, -1].sum()
    if not total > 1e-6 * abs(table[:, -1]).sum():
        return np.inf
    table[:, -1] *= layout.domain.volume / total
    return max(found.error for found in errors_by_degree(layout.domain, table, degree))


def _same_rule(first: Layout, second: Layout, rows: Array) -> bool:
    """Whether two readings differ by a symmetry of the domain at most."""
    if first.domain is not second.domain:
        return False
    tables = first.table(rows), second.table(rows)
    slacks = [np.sort(first.domain.faces(local_nodes(first.domain, t))[0]) for t in tables]
    return np.allclose(slacks[0], slacks[1]) and np.allclose(tables[0][:, -1], tables[1][:, -1])
