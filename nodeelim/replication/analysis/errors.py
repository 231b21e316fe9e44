"""errors.csv and errors-*.csv: the largest errors of each rule over a family of integrands."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from warnings import warn

import pandas as pd

from nodeelim.common.arrays import Points
from nodeelim.common.errors import InputWarning
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.gauss import tensor
from nodeelim.replication.analysis.largest_errors import ROUNDING, ErrorMeter, make_tensor_rule
from nodeelim.replication.analysis.ratios import REFERENCE, RESOLUTION
from nodeelim.replication.design import INTEGRANDS
from nodeelim.replication.integrands import BUILT_IN, Integrand, Sampling
from nodeelim.replication.keys import errors_key
from nodeelim.replication.results import ERRORS
from nodeelim.rules.rule import Rule


def error_study(
    integrand: str,
    rules: Sequence[Rule],
    replicated: Sequence[Rule],
    authors: pd.DataFrame,
    sampling: Sampling,
) -> pd.DataFrame:
    """The errors of a run on the integrand of that name. Those of the authors' rules are added if
    they were measured under the same key."""
    found = errors(INTEGRANDS[integrand], rules, replicated, sampling)
    if INTEGRANDS[integrand] is not BUILT_IN.get(integrand):
        return found
    theirs = authors[authors.errors_key == errors_key(sampling)]
    theirs = theirs.rename(columns=lambda name: name.removeprefix(f"{integrand}_"))
    theirs = theirs.merge(found[["domain", "degree"]].drop_duplicates()).dropna(subset="relative")
    return ERRORS.typed(pd.concat([found, theirs.assign(rule="authors")]))


def paper_errors(integrand: str, replicated: Sequence[Rule], sampling: Sampling) -> pd.DataFrame:
    """The two curves of each of the paper's Figures 3-6."""
    found = errors(INTEGRANDS[integrand], [], replicated, sampling)
    return found[found.rule.isin(["tensor", "replicated"])]


def errors(
    integrand: Integrand, rules: Iterable[Rule], replicated: Iterable[Rule], sampling: Sampling
) -> pd.DataFrame:
    """Each rule and the baselines of its degree, all on the same functions.

    A reference from tensor rules has a row too, with its change from the previous degree. If that
    is above rounding level, errors that it cannot resolve get no row, and a warning says so.
    """
    cases: dict[str, dict[int, dict[str, Points]]] = {}
    for kind, family in (("eliminated", rules), ("replicated", replicated)):
        for rule in family:
            kinds = cases.setdefault(rule.domain, {}).setdefault(rule.degree, {})
            kinds[kind] = rule.nodes, rule.weights
    for degree, kinds in cases.get("T2xT2", {}).items():
        kinds["tensor"] = make_tensor_rule(as_domain("T2xT2"), degree)
        # The product is compared with the replicated rule, so one method must have made both.
        triangles = cases.get("T2", {}).get(degree, {})
        triangle = triangles.get("replicated" if "replicated" in kinds else "eliminated")
        if triangle is not None:
            kinds["triangle-product"] = tensor(triangle, triangle)
    return ERRORS.frame(
        {"domain": name} | row
        for name in cases
        if integrand.domains is None or name in integrand.domains
        for row in _measure_rules(integrand, as_domain(name), cases[name], sampling)
    )


def _measure_rules(
    integrand: Integrand, domain: Domain, degrees: dict[int, dict[str, Points]], sampling: Sampling
) -> Iterator[dict[str, Any]]:
    meter = ErrorMeter(integrand, domain, sampling)
    least_error = 0.0
    if meter.convergence:
        yield meter.convergence | {"rule": REFERENCE}
        change = meter.convergence["relative"]
        if not change < ROUNDING:
            least_error = RESOLUTION * change
            message = (
                f"{integrand.label} on {domain.name}: the reference converges only to {change:.0e},"
                f" at degree {meter.convergence['degree']}. Errors below {least_error:.0e} are"
                " left out."
            )
            warn(message, InputWarning, stacklevel=1)
    for degree, kinds in sorted(degrees.items()):
        for kind, points in (kinds | {"tensor": make_tensor_rule(domain, degree)}).items():
            row = meter.measure(points) | {"degree": degree, "rule": kind}
            if row["relative"] >= least_error:
                yield row
