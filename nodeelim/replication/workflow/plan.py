"""What one configuration of the workflow makes, and where."""

import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nodeelim.common.errors import InputError
from nodeelim.domains import as_domain
from nodeelim.replication import design
from nodeelim.replication.arithmetic import PORTABLE, Arithmetic
from nodeelim.replication.contents import (
    OWN_VARIANTS,
    STORED,
    Contents,
    cases_of,
    equations,
    lifted,
    rule_file,
)
from nodeelim.replication.design import INTEGRANDS, STUDY_CASES, Case
from nodeelim.replication.printed import paper_cases
from nodeelim.replication.workflow.settings import COMMITTED, checked
from nodeelim.solver.memory import needed_bytes
from nodeelim.solver.options import Options

SMALL_EQUATIONS = 1600  # such rules share a job, since start-up would be much of each one's time
THREADED_EQUATIONS = 3000  # such a job outlasts all others, so it may as well take two cores


class Plan:
    """Rules come in families: a folder under results/, with the options that build them."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.settings = settings = checked(config)
        self.scope = settings["scopes"][settings["scope"]]
        self.contents = Contents(self._recorded(), Path("results"))
        self.root = self._root()
        self.arithmetic = Arithmetic(settings["arithmetic"], os.environ)
        self.from_catalog = settings["rules"] == "catalog"
        self.has_tex = shutil.which("latexmk") is not None
        #: Where the target `replication` works.
        self.workshop = "runs/" if settings["arithmetic"] == PORTABLE else "runs/arithmetic-native/"

        main = Options(settings["method"], settings["seed"], settings["symmetry"])
        by_paper = {"method": "paper", "seed": main.seed, "symmetry": "none"}
        fast = {"method": "fast", "seed": main.seed, "symmetry": main.symmetry}
        self._options: dict[str, dict[str, Any]] = {
            "rules": by_paper if main.method == "paper" else fast | {"effort": settings["effort"]},
            "plain": fast | {"symmetry": "none", "effort": settings["plain_effort"]},
            "by_paper": by_paper,
            "symmetric": fast | {"symmetry": "full", "effort": 1.0},
        }

    def _recorded(self) -> dict[str, Any]:
        """All that shapes the results, as the manifest has it."""
        for name in (*INTEGRANDS, *design.VARIANTS):
            if not re.fullmatch(r"[a-z0-9-]+", name):
                raise InputError(f"design.py: the name {name!r} may have only a-z, 0-9 and -")
        degrees, integrands = self.scope["degrees"], {}
        for name, integrand in INTEGRANDS.items():
            if strangers := [d for d in integrand.domains or () if as_domain(d).name != d]:
                raise InputError(f"design.py: call {strangers[0]} {as_domain(strangers[0]).name}")
            integrands[name] = [d for d in degrees if d in (integrand.domains or degrees)]
        return {key: self.settings[key] for key in (*COMMITTED, "samples", "study_seed")} | {
            "effort": float(self.settings["effort"]),
            "degrees": degrees,
            "integrands": integrands,
            "own_variants": design.variants(design.OWN),
        }

    def _root(self) -> str:
        """Only the committed experiment writes to the project's own folders."""
        changed = [f"{k}-{self.settings[k]}" for k in COMMITTED if self.settings[k] != COMMITTED[k]]
        is_experiment = (
            self.contents.cases != paper_cases()
            or self.contents.own_variants
            or any(integrand.own for integrand in INTEGRANDS.values())
        )
        return f"runs/{'_'.join(changed) or 'experiment'}/" if changed or is_experiment else ""

    def options(self, family: str) -> dict[str, Any]:
        return self._options[family]

    def rules(self, family: str, cases: list[Case]) -> list[str]:
        return [f"{self.root}results/{rule_file(family, case)}" for case in cases]

    def starts(self, family: str, case: Case) -> list[str]:
        """The rules that Section 4 lifts. Under symmetry the start is random instead."""
        return self.rules(
            family, lifted(case) if self._options[family]["symmetry"] == "none" else []
        )

    def batches(self) -> dict[str, list[Case]]:
        """For each domain, the small cases of the run, unless they start from each other."""
        small = [case for case in self.contents.cases if equations(case) <= SMALL_EQUATIONS]
        if self.from_catalog or self.contents.lifts:
            return {}
        return {name: [case for case in small if case[0] == name] for name, _ in small}

    def plain_cases(self) -> list[Case]:
        return [c for c in self.contents.cases if equations(c) <= self.scope["plain_equations"]]

    def threads(self, family: str, case: Case) -> int:
        plain = self._options[family]["symmetry"] == "none"
        return 2 if plain and equations(case) >= THREADED_EQUATIONS else 1

    def megabytes(self, family: str, case: Case) -> int:
        """Under symmetry the group is not known yet, so allow for the smallest."""
        options = self._options[family]
        solved = equations(case) // (1 if options["symmetry"] == "none" else 2)
        return needed_bytes(as_domain(case[0]), case[1], solved, options["method"]) >> 20

    def replicated_cases(self) -> list[Case]:
        limit, degree15 = (
            self.settings["replication_equations"],
            self.settings["replication_degree15"],
        )
        return [
            case
            for case in paper_cases()
            if equations(case) <= limit or (degree15 and case in (("T4", 15), ("T2xT2", 15)))
        ]

    def studied_cases(self) -> list[Case]:
        return [c for c in STUDY_CASES if equations(c) <= self.settings["replication_equations"]]

    def replicated_rule(self, case: Case) -> str:
        """A start beyond the limit on size is not built again, but taken from the stored rules."""
        folder = self.workshop if case in self.replicated_cases() else "results/"
        return folder + rule_file(STORED, case)

    def urgency(self, case: Case) -> int:
        """The replication takes the largest cases first, and with them their starts."""
        users = [other for other in self.replicated_cases() if case in lifted(other)]
        return max([equations(case), *map(self.urgency, users)])

    def compared(self, name: str) -> tuple[list[Case], list[str]]:
        """The cases and the variants of a comparison that is made on request."""
        if name == OWN_VARIANTS:
            cases = [case for case in STUDY_CASES if case in self.contents.cases]
            return cases, design.variants(design.BASELINE, design.OWN)
        degrees = self.scope[name] if name == "comparison" else self.settings["wide_comparison"]
        return cases_of(degrees), design.variants(design.BASELINE, design.ALTERNATIVE, design.OWN)
