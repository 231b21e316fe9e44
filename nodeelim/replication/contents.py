"""What a run consists of, given its settings. The workflow makes it; the audit asks for it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from nodeelim.domains import as_domain
from nodeelim.domains.base import lifted_parts
from nodeelim.replication.design import DRAWN_DEGREES, STUDY_CELLS, Cell
from nodeelim.replication.printed import paper_cells

QUICK = {"T2": [3, 5, 7, 9], "T3": [5, 7], "T4": [3, 5], "T2xT2": [3, 5]}
DATA = ("counts", "proofs", "errors", "replicated", "iterations", "claims", "findings", "records")
OTHER_TABLES = ("numbers", "claims", "iterations", "alternatives", "choices", "hardware")
STORED = "replication"
PROOFS, MADE = f"{STORED}/proofs.csv", f"{STORED}/made.csv"


def cells_of(degrees: Mapping[str, Sequence[int]]) -> list[Cell]:
    return [(domain, degree) for domain, listed in degrees.items() for degree in listed]


def usual_cells(scope: str) -> list[Cell]:
    return {"full": paper_cells(), "quick": cells_of(QUICK)}[scope]


def rule_file(family: str, cell: Cell) -> str:
    """Like all names of results here, relative to results/."""
    return f"{family}/{cell[0]}/{cell[1]}.json"


def study_file(cell: Cell) -> str:
    return f"{STORED}/variants/{cell[0]}/{cell[1]}.csv"


def lifted(cell: Cell) -> list[Cell]:
    """The cells whose rules make Section 4's start."""
    return [(part, cell[1]) for part in lifted_parts(as_domain(cell[0]))]


def stored_cells(results: Path) -> list[Cell]:
    return [cell for cell in paper_cells() if (results / rule_file(STORED, cell)).is_file()]


def stored_files(results: Path) -> list[str]:
    """What the target `replication` has stored. Other runs take it as input."""
    names = [*(rule_file(STORED, cell) for cell in paper_cells()), *map(study_file, STUDY_CELLS)]
    return [name for name in (*names, PROOFS, MADE) if (results / name).is_file()]


class Contents:
    """`settings` has "degrees" only if they are not the scope's usual ones."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        own = settings.get("degrees")
        self.cells = usual_cells(settings["scope"]) if own is None else cells_of(own)
        self.domains = list(dict.fromkeys(domain for domain, _ in self.cells))
        self.lifts = settings["rules"] == "build" and (
            settings["symmetry"] == "none" or settings["method"] == "paper"
        )
        self.built = list(self.cells)
        for cell in self.built if self.lifts else []:
            self.built += [start for start in lifted(cell) if start not in self.built]
        self.tables = [*self.domains, *OTHER_TABLES]
        self.figures = [*(f"errors_{d}" for d in self.domains), "triangles", "scheme", "records"]

    def made_files(self) -> list[str]:
        """What the run computes and its manifest lists, relative to its root."""
        return [
            *(f"results/{rule_file('rules', cell)}" for cell in self.built),
            *(f"results/{name}.csv" for name in DATA),
            *(f"paper/tables/{name}.tex" for name in self.tables),
            *(f"figures/{name}.{kind}" for name in self.figures for kind in ("pdf", "png")),
        ]

    def drawn_triangles(self, stored: Sequence[Cell]) -> list[str]:
        """The replicated rules or, for want of one, the run's own."""
        cells = [("T2", degree) for degree in DRAWN_DEGREES]
        held = [cell for cell in cells if cell in (*stored, *self.built)]
        return [rule_file(STORED if cell in stored else "rules", cell) for cell in held]
