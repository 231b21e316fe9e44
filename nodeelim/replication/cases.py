"""The cases of Tables 1-4, and how each is replicated."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from nodeelim.common.records import read_rows
from nodeelim.domains import as_domain
from nodeelim.domains.base import lifted_parts

Case = tuple[str, int]  # a domain and a degree

#: n_tp, n_opt and i_opt as published. The paper's node counts are with the catalogue's survey.
PRINTED_TABLES = Path(__file__).parent / "printed_tables.csv"
WIDE_UP_TO = 1000  # equations; up to here K = 5, and above, where that would take days, K = 1
SMALL_UP_TO = 560  # equations; a run computes the rules up to here even if they are cached


@cache
def paper_cases() -> list[Case]:
    """The 38 cases, in the order of the tables."""
    return [(row["domain"], int(row["degree"])) for row in read_rows(PRINTED_TABLES)]


def cases_of(degrees: Mapping[str, Sequence[int]]) -> list[Case]:
    """The cases of a setting that lists the degrees of each domain."""
    return [(domain, degree) for domain, listed in degrees.items() for degree in listed]


def equations(case: Case) -> int:
    """M, the number of moment equations."""
    return as_domain(case[0]).equations(case[1])


def is_small(case: Case) -> bool:
    return equations(case) <= SMALL_UP_TO


def candidates(equation_count: int) -> int:
    """The K of Algorithm 3 for a case with so many equations."""
    return 5 if equation_count <= WIDE_UP_TO else 1


def starts_in_tables(case: Case) -> list[Case]:
    """The cases of Tables 1-4 from whose rules Section 4 makes the start of `case`. A run computes
    any other rule of lower dimension for itself."""
    starts = [(part, case[1]) for part in lifted_parts(as_domain(case[0]))]
    return [start for start in starts if start in paper_cases()]


def with_starts(cases: Sequence[Case]) -> list[Case]:
    """Those of the cases that are in Tables 1-4, and all that they start from, in table order."""
    found = [case for case in cases if case in paper_cases()]
    for case in found:  # the list grows as it is read
        found += starts_in_tables(case)
    return [case for case in paper_cases() if case in found]
