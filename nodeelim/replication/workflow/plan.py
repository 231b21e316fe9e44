"""What one configuration of the workflow makes, and where."""

import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nodeelim.domains import as_domain
from nodeelim.replication import contents
from nodeelim.replication.arithmetic import Arithmetic
from nodeelim.replication.contents import Contents, cells_of, lifted, rule_file, usual_cells
from nodeelim.replication.design import STUDY_CELLS, Cell
from nodeelim.replication.printed import paper_cells
from nodeelim.replication.workflow.settings import COMMITTED, checked
from nodeelim.solver.memory import needed_bytes
from nodeelim.solver.options import Options

SMALL_EQUATIONS = 900  # such rules share a job, since start-up would be much of each one's time
THREADED_EQUATIONS = 3000  # such a job outlasts all others, so it may as well take two cores


def equations(cell: Cell) -> int:
    return as_domain(cell[0]).equations(cell[1])


class Plan:
    """Rules come in families: a folder under results/, with the options that build them."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.settings = settings = checked(config)
        changed = [f"{key}-{settings[key]}" for key in COMMITTED if settings[key] != COMMITTED[key]]
        self.root = f"runs/{'_'.join(changed)}/" if changed else ""
        self.arithmetic = Arithmetic(settings["arithmetic"], os.environ)
        self.from_catalog = settings["rules"] == "catalog"
        self.has_tex = shutil.which("latexmk") is not None
        self.scope = settings["scopes"][settings["scope"]]

        #: The settings that shape the results.
        self.recorded = {key: settings[key] for key in (*COMMITTED, "samples", "study_seed")}
        self.recorded["effort"] = float(settings["effort"])
        if cells_of(self.scope["degrees"]) != usual_cells(settings["scope"]):
            self.recorded["degrees"] = self.scope["degrees"]
        self.contents = Contents(self.recorded)
        self.stored_cells = contents.stored_cells(Path("results"))
        self.stored_files = contents.stored_files(Path("results"))

        main = Options(settings["method"], settings["seed"], settings["symmetry"])
        by_paper = {"method": "paper", "seed": main.seed, "symmetry": "none"}
        fast = {"method": "fast", "seed": main.seed, "symmetry": main.symmetry}
        self._options: dict[str, dict[str, Any]] = {
            "rules": by_paper if main.method == "paper" else fast | {"effort": settings["effort"]},
            "plain": fast | {"symmetry": "none", "effort": settings["plain_effort"]},
            "by_paper": by_paper,
            "symmetric": fast | {"symmetry": "full", "effort": 1.0},
        }

    def options(self, family: str) -> str:
        return json.dumps(self._options[family])

    def rules(self, family: str, cells: list[Cell]) -> list[str]:
        return [f"{self.root}results/{rule_file(family, cell)}" for cell in cells]

    def starts(self, family: str, cell: Cell) -> list[str]:
        """The rules that Section 4 lifts. Under symmetry the start is random instead."""
        return self.rules(
            family, lifted(cell) if self._options[family]["symmetry"] == "none" else []
        )

    def batches(self) -> dict[str, list[Cell]]:
        """For each domain, the small cells of the run, unless they start from each other."""
        small = [cell for cell in self.contents.cells if equations(cell) <= SMALL_EQUATIONS]
        if self.from_catalog or self.contents.lifts:
            return {}
        return {name: [cell for cell in small if cell[0] == name] for name, _ in small}

    def plain_cells(self) -> list[Cell]:
        return [c for c in self.contents.cells if equations(c) <= self.scope["plain_equations"]]

    def threads(self, family: str, cell: Cell) -> int:
        plain = self._options[family]["symmetry"] == "none"
        return 2 if plain and equations(cell) >= THREADED_EQUATIONS else 1

    def megabytes(self, family: str, cell: Cell) -> int:
        """Under symmetry the group is not known yet, so allow for the smallest."""
        options = self._options[family]
        solved = equations(cell) // (1 if options["symmetry"] == "none" else 2)
        return needed_bytes(as_domain(cell[0]), cell[1], solved, options["method"]) >> 20

    def replicated_cells(self) -> list[Cell]:
        limit, degree15 = (
            self.settings["replication_equations"],
            self.settings["replication_degree15"],
        )
        return [
            cell
            for cell in paper_cells()
            if equations(cell) <= limit or (degree15 and cell in (("T4", 15), ("T2xT2", 15)))
        ]

    def studied_cells(self) -> list[Cell]:
        return [c for c in STUDY_CELLS if equations(c) <= self.settings["replication_equations"]]
