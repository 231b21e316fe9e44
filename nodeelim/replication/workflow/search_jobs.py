"""The jobs of the target `search`."""

from collections.abc import Iterator, Mapping
from typing import Any

from nodeelim.domains import as_domain
from nodeelim.replication.cases import Case
from nodeelim.symmetry.subgroups import central_element

UNLISTED_DEGREE = 7  # the highest degree searched on a domain that config.yaml does not list


def _list_cases(settings: Mapping[str, Any], kind: str) -> list[Case]:
    is_symmetric = kind in ("full", "anneal")
    highest = settings["symmetric_degrees" if is_symmetric else "catalog_degrees"]
    cases = [
        (name, degree)
        for name in settings["search_domains"] or highest
        for degree in settings["search_degrees"] or range(1, highest.get(name, UNLISTED_DEGREE) + 1)
    ]
    if is_symmetric:  # a centrally symmetric rule of even degree is exact to the next odd one
        cases = [(d, p | 1 if central_element(as_domain(d)) else p) for d, p in cases]
    return list(dict.fromkeys(cases))


def list_search_jobs(settings: Mapping[str, Any]) -> Iterator[str]:
    """The file in which each job records its outcome."""
    for kind in settings["search_kinds"]:
        ranks = range(1, settings["search_groups"] + 1) if kind == "group" else [""]
        for name, degree in _list_cases(settings, kind):
            for job in (
                f"{kind}{rank}_seed{seed}" for rank in ranks for seed in settings["search_seeds"]
            ):
                yield f"runs/search/{name}/{degree}/{job}_effort{settings['search_effort']}.txt"
