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
WIDE_UP_TO = 1000  # equations; Algorithm 3 has K = 5 up to here, and K = 1 above, for speed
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
    """Whether a run computes the replicated rule of this case even if it is cached."""
    return equations(case) <= SMALL_UP_TO


def candidates(equation_count: int) -> int:
    """K, the number of candidate rules that Algorithm 3 compares at each removal."""
    return 5 if equation_count <= WIDE_UP_TO else 1


def starts_in_tables(case: Case) -> list[Case]:
    """The lower-dimensional cases of Tables 1-4 from whose rules Section 4 builds the starting rule
    of `case`. The elimination computes any other rule that it needs by itself."""
    starts = [(part, case[1]) for part in lifted_parts(as_domain(case[0]))]
    return [start for start in starts if start in paper_cases()]


def with_starts(cases: Sequence[Case]) -> list[Case]:
    """The `cases` that are in Tables 1-4 and, recursively, those that provide their starting rules.
    They are in the order of the tables."""
    found = [case for case in cases if case in paper_cases()]
    for case in found:  # the list grows as it is read
        found += starts_in_tables(case)
    return [case for case in paper_cases() if case in found]
