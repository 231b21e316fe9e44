"""Validate the settings of config.yaml and the command line, and choose the output folder."""

import re
from collections.abc import Mapping
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from nodeelim.common.errors import InputError
from nodeelim.domains import as_domain
from nodeelim.replication import design
from nodeelim.replication.cases import cases_of, paper_cases

#: The settings of the reference results. They are repeated here because users edit config.yaml.
REFERENCE: dict[str, Any] = {
    "scope": "full",
    "symmetry": "auto",
    "rules": "build",
    "seed": 0,
    "effort": 1.0,
    "arithmetic": "portable",
    "samples": 1000,
    "study_seed": 2207,
    "half_width": 25.0,
    "error": "relative",
}
SEARCH_LISTS = ("search_domains", "search_degrees", "search_seeds", "search_kinds")


def check_config(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the normalized settings, or raise InputError if they violate the schema."""
    settings = dict(config)
    for name in SEARCH_LISTS:  # the command line gives one value, or a list of strings
        value = settings.get(name, [])
        entries = value if isinstance(value, list) else [value]
        settings[name] = [int(entry) if str(entry).isdecimal() else entry for entry in entries]
    try:
        validate(settings, "envs/config.schema.yaml")
    except WorkflowError as error:
        cause: Any = error.__context__
        place = ".".join(map(str, cause.path))
        if not place:
            raise InputError(f"settings: {cause.message}; see CHANGELOG.md") from error
        raise InputError(f"setting {place}: {cause.message}") from error
    settings["search_domains"] = [as_domain(name).name for name in settings["search_domains"]]
    return settings


def select_run_settings(config: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that determine the results, as the manifest records them."""
    for name in (*design.INTEGRANDS, *design.VARIANTS):
        if not re.fullmatch(r"[a-z0-9-]+", name):
            raise InputError(f"design.py: the name {name!r} may have only a-z, 0-9 and -")
    degrees = _merge_aliases(config["scopes"][config["scope"]]["degrees"])
    integrands = {}
    for name, integrand in design.INTEGRANDS.items():
        if aliases := [d for d in integrand.domains or () if as_domain(d).name != d]:
            standard = as_domain(aliases[0]).name
            raise InputError(f"design.py: use the standard name {standard} for {aliases[0]}")
        integrands[name] = [d for d in degrees if d in (integrand.domains or degrees)]
    return {name: type(value)(config[name]) for name, value in REFERENCE.items()} | {
        "degrees": degrees,
        "variant_degrees": _select_study(degrees, config["scope"]),
        "integrands": integrands,
        "own_variants": design.variants(design.OWN),
    }


def _select_study(degrees: Mapping[str, list[int]], scope: str) -> dict[str, list[int]]:
    """The degrees of the study of variants. The quick scope keeps only those among `degrees`."""
    if scope != "quick":
        return design.STUDY_DEGREES
    return {
        name: [degree for degree in listed if degree in degrees.get(name, [])]
        for name, listed in design.STUDY_DEGREES.items()
    }


def _merge_aliases(degrees: Mapping[str, list[int]]) -> dict[str, list[int]]:
    """The degrees of each domain under its standard name, so that "cube" and "C3" are one."""
    named: dict[str, list[int]] = {}
    for alias, listed in degrees.items():
        name = as_domain(alias).name
        named[name] = sorted({*named.get(name, []), *listed})
    return named


def choose_root(settings: Mapping[str, Any]) -> str:
    """The folder to which a run writes, such as "runs/scope-quick/". Only a run with the settings
    and cases of the reference results writes to the project's root, which is ""."""
    changed = [
        f"{name}-{settings[name]}" for name in REFERENCE if settings[name] != REFERENCE[name]
    ]
    if changed:
        return f"runs/{'_'.join(changed)}/"
    is_experiment = (
        cases_of(settings["degrees"]) != paper_cases()
        or settings["own_variants"]
        or any(integrand.own for integrand in design.INTEGRANDS.values())
    )
    return "runs/experiment/" if is_experiment else ""
