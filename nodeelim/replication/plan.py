"""What one configuration of the workflow makes, and where."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from nodeelim.common.errors import InputError
from nodeelim.domains import as_domain
from nodeelim.solver.memory import needed_bytes
from nodeelim.solver.options import Options

Cell = tuple[str, int]

RUN_SETTINGS = ("scope", "method", "symmetry", "rules", "seed", "effort")
TRIANGLE_DEGREES = (5, 7, 9, 29)
CLAIMED_TRIANGLES = (5, 7, 9)
THREADED_EQUATIONS = 3000  # such a job outlasts all others, so it may as well take two cores
# The library's files that no built rule depends on.
NOT_SOLVER = (
    "cli/*", "plotting.py", "study.py", "catalog.py", "published.py", "mapping.py", "cells.py",
    "formats/exports.py", "formats/columns.py", "checking/accuracy.py", "checking/diagnosis.py",
    "checking/layout.py", "checking/report.py", "checking/rounding.py", "checking/source.py",
    "checking/verification.py",
)  # fmt: skip


def cells_of(degrees: Mapping[str, list[int]]) -> list[Cell]:
    return [(domain, degree) for domain, listed in degrees.items() for degree in listed]


def checked(config: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, with the command line's texts read as YAML, if the schema accepts them."""
    settings = {key: _typed(value) for key, value in config.items()}
    for key in ("search_domains", "search_degrees", "search_seeds"):
        settings[key] = settings[key] if isinstance(settings[key], list) else [settings[key]]
    try:
        jsonschema.validate(settings, yaml.safe_load(Path("envs/config.schema.yaml").read_text()))
    except jsonschema.ValidationError as error:
        raise InputError(f"setting {'.'.join(map(str, error.path))}: {error.message}") from error
    settings["search_domains"] = [as_domain(name).name for name in settings["search_domains"]]
    return settings


def _typed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _typed(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_typed(entry) for entry in value]
    if isinstance(value, str) and value.isdecimal():
        return int(value)
    return "none" if value is None else value


class Plan:
    """Rules come in families: a folder under results/, with the options that build them."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.settings = settings = checked(config)
        defaults = checked(yaml.safe_load(Path("config.yaml").read_text()))
        changed = [f"{k}-{settings[k]}" for k in RUN_SETTINGS if settings[k] != defaults[k]]
        self.root = f"runs/{'_'.join(changed)}/" if changed else ""
        self.from_catalog = settings["rules"] == "catalog"
        self.has_tex = shutil.which("latexmk") is not None

        scope = settings["scopes"][settings["scope"]]
        self.cells = cells_of(scope["degrees"])
        self.domains = list(scope["degrees"])
        self.comparisons = {
            "comparison": cells_of(scope["comparison"]),
            "comparison_wide": cells_of(settings["wide_comparison"]),
        }
        main = Options(settings["method"], settings["seed"], settings["symmetry"])
        fast = {"method": "fast", "seed": main.seed, "effort": settings["plain_effort"]}
        self.options = {
            "rules": fast
            | {"method": main.method, "effort": settings["effort"], "symmetry": main.symmetry},
            "plain": fast | {"symmetry": "none"},
            "by_paper": fast | {"method": "paper", "symmetry": "none"},
            "symmetric": fast | {"symmetry": "full", "effort": 1.0},
        }
        # A run without symmetry serves the claims itself, so that no rule is built twice.
        self.plain = "rules" if main.symmetry == "none" and not self.from_catalog else "plain"
        self.plain_cells = [
            (domain, degree)
            for domain, degree in self.cells
            if self.plain == "rules"
            or as_domain(domain).equations(degree) <= scope["plain_equations"]
        ]

    def rule(self, family: str, domain: str, degree: int | str) -> str:
        return f"{self.root}results/{family}/{domain}/{degree}.json"

    def rules(self, family: str, cells: list[Cell]) -> list[str]:
        return [self.rule(family, *cell) for cell in cells]

    def starts(self, family: str, domain: str, degree: int | str) -> list[str]:
        """The rules that Section 4 lifts. Under symmetry the start is random instead."""
        parts = as_domain(domain).parts() if self.options[family]["symmetry"] == "none" else ()
        return sorted({self.rule(family, part.name, degree) for part in parts if part.dim > 1})

    def triangles(self) -> list[str]:
        return self.rules(self.plain, [("T2", degree) for degree in TRIANGLE_DEGREES])

    def claimed_triangles(self) -> list[str]:
        cells = [("T2", degree) for degree in CLAIMED_TRIANGLES]
        by_paper = (
            self.rules("by_paper", cells) if self.options[self.plain]["method"] == "fast" else []
        )
        return self.rules(self.plain, cells) + by_paper

    def all_rules(self) -> list[str]:
        """Every rule file of the run, with those that others start from."""
        paths = self.rules("rules", self.cells) + self.triangles()
        if not self.from_catalog:
            paths += self.rules(self.plain, self.plain_cells) + self.claimed_triangles()
            paths.append(self.rule("symmetric", "T2", 9))
            for path in paths:
                paths += self.starts(*Path(path).with_suffix("").parts[-3:])
        return sorted(set(paths))

    def threads(self, family: str, domain: str, degree: int | str) -> int:
        plain = self.options[family]["symmetry"] == "none"
        return 2 if plain and as_domain(domain).equations(int(degree)) >= THREADED_EQUATIONS else 1

    def megabytes(self, family: str, domain: str, degree: int | str) -> int:
        """Under symmetry the group is not known yet, so allow for the smallest."""
        region, options = as_domain(domain), self.options[family]
        equations = region.equations(int(degree)) // (1 if options["symmetry"] == "none" else 2)
        return needed_bytes(region, int(degree), equations, options["method"]) >> 20

    def replicated_cells(self) -> list[Cell]:
        settings = self.settings
        return [
            (domain, degree)
            for domain, degree in cells_of(settings["scopes"]["full"]["degrees"])
            if as_domain(domain).equations(degree) <= settings["replication_equations"]
            or (settings["replication_degree15"] and degree == 15)
        ]

    def replication_starts(self, domain: str, degree: int) -> list[str]:
        cells = cells_of(self.settings["scopes"]["full"]["degrees"])
        parts = sorted({part.name for part in as_domain(domain).parts()})
        return [
            f"runs/replication/{part}/{degree}.json" for part in parts if (part, degree) in cells
        ]

    def search_jobs(self) -> list[str]:
        """Small problems first."""
        settings, highest = self.settings, self.settings["catalog_degrees"]
        cells = [
            (domain, degree)
            for domain in settings["search_domains"] or highest
            for degree in settings["search_degrees"] or range(1, highest.get(domain, 7) + 1)
        ]
        return [
            f"runs/search/{domain}/{degree}/group{group}_seed{seed}_effort{settings['search_effort']}.txt"
            for domain, degree in sorted(cells, key=lambda c: as_domain(c[0]).equations(c[1]))
            for group in range(1, settings["search_groups"] + 1)
            for seed in settings["search_seeds"]
        ]

    def recorded(self) -> str:
        """The settings that shape the results, as JSON."""
        keys = (*RUN_SETTINGS, "samples", "study_seed", "plain_effort")
        return json.dumps({key: self.settings[key] for key in keys})


def solver_files() -> list[str]:
    files = sorted(Path("nodeelim").rglob("*.py"))
    return [str(f) for f in files if not any(f.match(f"nodeelim/{other}") for other in NOT_SOLVER)]


@cache
def _solver_source() -> bytes:
    return b"".join(Path(file).read_bytes() for file in solver_files())


def digest(options: Mapping[str, Any]) -> str:
    """Names checkpoints, so that an edited solver never resumes from an old one."""
    return hashlib.sha256(_solver_source() + json.dumps(options).encode()).hexdigest()[:12]


def clone_stamp() -> str:
    """A file that is newer than anything a fresh clone holds, so that all is computed there."""
    stamp = Path(".snakemake/clone.stamp")
    if not stamp.exists():
        stamp.parent.mkdir(exist_ok=True)
        stamp.touch()
    return str(stamp)
