"""What the paper concludes from its error study, judged on the replicated rules."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, product

import numpy as np
import pandas as pd

from nodeelim.domains import as_domain
from nodeelim.replication.analysis.largest_errors import ROUNDING
from nodeelim.replication.analysis.ratios import (
    DECIMALS,
    SIMPLICES,
    at_equal_degree,
    at_equal_nodes,
    mean,
    shared_savings,
)
from nodeelim.replication.claims.claim import Claim, find_other_outcome, verdict
from nodeelim.replication.schemas import NOT_RUN

KINDS = "replicated", "tensor"
MONOMIAL_DEGREE = 5  # of the tensor rules that are tried on further monomials

Test = Callable[[list[float]], bool]  # of the mean ratio on each domain


def _within(factor: float) -> tuple[str, Test]:
    return f"within a factor {factor:g}", lambda means: max(*means, 1 / min(means)) <= factor


def _above(factor: float) -> tuple[str, Test]:
    return f"above {factor:g}", lambda means: min(means) > factor


def _claim(
    name: str, claim: str, wording: str, ratios: Mapping[str, pd.Series], *tests: tuple[str, Test]
) -> Claim:
    """A claim on the mean of some ratios. The first of the `tests` gives the verdict; the others
    only show whether it could change."""
    reason, test = tests[0]
    means = [value for r in ratios.values() if (value := mean(r))]
    if len(means) < len(ratios):
        return Claim(name, claim, "in plots", NOT_RUN, NOT_RUN, reason)
    ours = wording.format(", ".join(f"{m:.{DECIMALS}f}" for m in means))
    holds = test(means)
    sensitive_to = find_other_outcome(holds, {words: other(means) for words, other in tests})
    return Claim(name, claim, "in plots", ours, verdict(holds), reason, sensitive_to)


def claims(errors: pd.DataFrame) -> Iterator[Claim]:
    """The verdicts, from the errors on the paper's integrand."""
    yield _claim(
        "equal-degree-simplices",
        "On simplices, as accurate as the tensor rule of equal degree",
        "{} times its error",
        {domain: at_equal_degree(errors, domain, *KINDS) for domain in SIMPLICES},
        *map(_within, (4, 2, 10)),
    )
    yield _claim(
        "equal-degree-T2xT2",
        "On T2xT2, less accurate than that rule",
        "{} times its error",
        {"T2xT2": at_equal_degree(errors, "T2xT2", *KINDS)},
        *map(_above, (1, 2)),
    )
    yield _claim(
        "equal-nodes",
        "At equal nodes, more accurate on all four domains",
        "by factors of {}",
        {domain: at_equal_nodes(errors, domain, *KINDS) for domain in (*SIMPLICES, "T2xT2")},
        *map(_above, (1, 2)),
    )
    yield _claim(
        "dimension",
        "The saving in nodes grows with the dimension",
        "factors of {} from T2 to T4",
        shared_savings(errors, *KINDS),
        ("rising", lambda means: all(a < b for a, b in pairwise(means))),
    )


def further_monomials() -> Claim:
    """The paper's claim that the Duffy rule is exact wherever no exponent exceeds its degree."""
    errors = np.concatenate([monomial_errors(name, MONOMIAL_DEGREE) for name in SIMPLICES])
    exact = int((errors < ROUNDING).sum())
    return Claim(
        "further-monomials",
        "On a simplex, the tensor rule is exact for all exponents up to p",
        "all",
        f"exact for {exact or 'none'} of {len(errors)} further monomials at p = {MONOMIAL_DEGREE}",
        verdict(exact == len(errors)),
        "all exact",
        value=errors.min(),
    )


def monomial_errors(simplex: str, degree: int) -> np.ndarray:
    """The tensor rule's relative errors where no exponent exceeds `degree`, but their sum does."""
    domain = as_domain(simplex)
    nodes, weights = domain.product_rule(degree)
    powers = np.array([a for a in product(range(degree + 1), repeat=domain.dim) if sum(a) > degree])
    integrals = 1 / np.cumsum(powers[:, ::-1] + 1, axis=1).prod(axis=1)  # innermost first
    sums = (nodes ** powers[:, None]).prod(axis=2) @ weights * domain.volume
    return abs(sums / integrals - 1)
