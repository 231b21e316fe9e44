"""Multi-indices in graded order."""

from functools import cache
from itertools import combinations_with_replacement


@cache
def multi_indices(dim: int, degree: int) -> list[tuple[int, ...]]:
    """Every exponent of `dim` variables up to `degree`, lower degrees first."""
    return [
        tuple(variables.count(j) for j in range(dim))
        for total in range(degree + 1)
        for variables in combinations_with_replacement(range(dim), total)
    ]
