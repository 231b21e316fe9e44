"""What the paper concludes from its error study, judged on the replicated rules."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise

import pandas as pd

from nodeelim.replication.analysis.ratios import (
    at_equal_degree,
    at_equal_error,
    at_equal_nodes,
    mean,
)
from nodeelim.replication.claims.verdict import HOLDS, Claim, verdict
from nodeelim.replication.schemas import NOT_RUN

ALIKE = 4.0  # errors within this factor are alike: less than one step in degree gains
SIMPLICES = ("T2", "T3", "T4")
KINDS = "replicated", "tensor"


def _claim(
    name: str,
    claim: str,
    ratios: Mapping[str, pd.Series],
    test: Callable[[list[float]], bool],
    reason: str,
    remark: str = "",
) -> Claim:
    means = {domain: value for domain, own in ratios.items() if (value := mean(own))}
    if len(means) < len(ratios):
        return Claim(name, claim, "in plots", NOT_RUN, verdict(None), reason)
    ours = "a factor of " + ", ".join(f"{value:.3g} on {domain}" for domain, value in means.items())
    return Claim(
        name, claim, "in plots", ours + remark, verdict(test(list(means.values()))), reason
    )


def claims(errors: pd.DataFrame) -> Iterator[Claim]:
    ratio = "the geometric mean of our error over the tensor rule's"
    for domain in SIMPLICES:
        yield _claim(
            f"equal-degree-{domain}",
            f"At equal degree on {domain}, the errors are very similar to the tensor rules'",
            {domain: at_equal_degree(errors, domain, *KINDS)},
            lambda means: 1 / ALIKE <= means[0] <= ALIKE,
            f"{ratio} must be within a factor of {ALIKE:g} of 1",
        )
    product = at_equal_degree(errors, "T2xT2", *KINDS)
    yield _claim(
        "equal-degree-T2xT2",
        "At equal degree on T2xT2, the tensor rules are more accurate",
        {"T2xT2": product},
        lambda means: means[0] > 1,
        f"{ratio} must exceed 1",
        f"; above 1 at {(product > 1).sum()} of {len(product)} degrees",
    )

    gains = {domain: at_equal_nodes(errors, domain, *KINDS) for domain in (*SIMPLICES, "T2xT2")}
    yield _claim(
        "equal-nodes",
        "At equal nodes, the eliminated rules are more accurate",
        gains,
        lambda means: min(means) > 1,
        "the tensor rules' error, interpolated to our node count, over ours must exceed 1",
    )
    savings = {domain: at_equal_error(errors, domain, *KINDS) for domain in SIMPLICES}
    by_error, by_nodes = (_growth(ratios) for ratios in (gains, savings))
    if NOT_RUN not in (by_error.verdict, by_nodes.verdict):
        by_error = by_error._replace(
            ours=f"in error, {by_error.ours}; in nodes at equal error, {by_nodes.ours}",
            verdict=verdict(by_error.verdict == HOLDS, other_reading=by_nodes.verdict == HOLDS),
        )
    yield by_error


def _growth(ratios: Mapping[str, pd.Series]) -> Claim:
    shared = pd.DataFrame({domain: ratios[domain] for domain in SIMPLICES}).dropna()
    return _claim(
        "dimension",
        "That gain grows with the dimension",
        dict(shared.items()),
        lambda means: all(a < b for a, b in pairwise(means)),
        "the factor in error must rise from T2 to T4, over the degrees that all have; "
        "the saving in nodes is another reading",
    )
