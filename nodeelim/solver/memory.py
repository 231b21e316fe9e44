"""How much memory a build needs, and how much there is."""

import os
from functools import cache
from math import comb, prod
from pathlib import Path

from nodeelim.common.errors import InputError
from nodeelim.domains.base import Domain

BASELINE = 400 * 2**20  # the interpreter, numba and BLAS


def _start_size(domain: Domain, degree: int) -> int:
    """Estimate the number of nodes of the starting rule of the paper's Section 4."""
    parts = domain.parts()
    if not parts:
        return min(domain.product_size(degree), domain.equations(degree))
    return prod(part.n_opt(degree) for part in parts) * (degree // 2 + 1 if len(parts) == 1 else 1)


def needed_bytes(domain: Domain, degree: int, equations: int, method: str = "fast") -> int:
    """Estimate the peak memory of a build with `equations`, which is less than M under symmetry."""
    full = domain.equations(degree)
    if equations < full:
        unknowns = 2 * equations
        top_degree = comb(degree + domain.dim - 1, degree)
        arrays = 12 * (full + equations) * unknowns + 24 * (equations**2 + top_degree**2)
    else:
        unknowns = (domain.dim + 1) * _start_size(domain, degree)
        arrays = 8 * full * unknowns + 48 * full**2
        if method == "paper":
            arrays += 16 * full * unknowns
    if not domain.levels:
        arrays += 32 * domain.product_size(2 * degree) * comb(degree + domain.dim - 1, degree)
    return BASELINE + arrays


@cache
def available_bytes() -> float:
    """The machine's memory, or the container's limit where that is lower."""
    if not hasattr(os, "sysconf"):
        return float("inf")
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        if os.access(path, os.R_OK) and (text := Path(path).read_text().strip()).isdigit():
            limits.append(int(text))
    return min(limits)


def require_memory(domain: Domain, degree: int, equations: int, method: str) -> None:
    """Raise InputError if a build needs more memory than is available."""
    needed = needed_bytes(domain, degree, equations, method)
    available = available_bytes()
    if needed > available:
        raise InputError(
            f"degree {degree} on {domain.name} is too large for memory: its "
            f"{domain.equations(degree):,} equations need at least {needed / 2**30:,.1f} GiB, "
            f"and this machine has {available / 2**30:.1f} GiB"
        )
