"""findings.csv: the variants against the paper's method, and ratios of the rules' errors."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from nodeelim.replication import design
from nodeelim.replication.analysis.iterations import MOST, PUBLISHED, by_stage
from nodeelim.replication.analysis.ratios import (
    DECIMALS,
    SIMPLICES,
    at_equal_degree,
    at_equal_error,
    at_equal_nodes,
    mean,
    shared_savings,
)
from nodeelim.replication.results import FINDINGS
from nodeelim.replication.schemas import CASE, NOT_RUN

CONFIDENCE = 0.95
#: Counts of one run. An early solve is quick, and any solve long, by the paper's figures.
MEASURES = ("nodes", "failed_solves", "early_solves", "quick_solves", "long_solves")
NO_DIFFERENCE = "no difference found"
#: On T2xT2, by name and measure: how the ratio is taken, of which rule, and against which.
RATIOS = {
    ("eliminated-over-tensor", "equal degree"): (at_equal_degree, "eliminated", "tensor"),
    ("product-over-tensor", "equal degree"): (at_equal_degree, "triangle-product", "tensor"),
    ("product-over-replicated", "equal nodes"): (at_equal_nodes, "replicated", "triangle-product"),
    ("tensor-over-replicated", "equal nodes"): (at_equal_nodes, "replicated", "tensor"),
    ("replicated-over-tensor", "equal degree"): (at_equal_degree, "replicated", "tensor"),
    ("authors-over-tensor", "equal degree"): (at_equal_degree, "authors", "tensor"),
    ("tensor-over-replicated", "equal error"): (at_equal_error, "replicated", "tensor"),
    ("product-over-replicated", "equal error"): (at_equal_error, "replicated", "triangle-product"),
}


def findings(
    study: pd.DataFrame,
    errors: Mapping[str, pd.DataFrame],
    own_study: pd.DataFrame,
    lengths: pd.DataFrame,
) -> pd.DataFrame:
    """The rows of findings.csv. `errors` is by integrand, and `own_study` has the runs of a user's
    variants."""
    rows = [*variant_findings(study, design.variants(design.ALTERNATIVE, design.READING))]
    if len(own_study):
        rows += variant_findings(own_study, design.variants(design.OWN))
    for name, frame in errors.items():
        is_papers = name == design.PAPERS_INTEGRAND
        rows += error_findings(frame, "" if is_papers else f"{name}/")
        rows += simplex_findings(frame) if is_papers else []
    return FINDINGS.frame([*rows, *length_findings(lengths)])


def summed_means(samples: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The sum of the cases' means, and half its interval, by Welch and Satterthwaite."""
    sizes = np.array([len(sample) for sample in samples])
    variances = np.array([np.var(sample, ddof=1) for sample in samples]) / sizes
    total = float(sum(np.mean(sample) for sample in samples))
    if not variances.any():
        return total, 0.0
    freedom = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
    return total, float(stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variances.sum()))


def variant_findings(study: pd.DataFrame, variants: Iterable[str]) -> Iterator[dict[str, Any]]:
    """Each variant against the paper's method, from the same starts, summed over the cases."""
    study = _with_solve_counts(study)
    baseline = study[study.variant == design.PAPER]
    for variant in variants:
        runs = study[study.variant == variant]
        pairs = runs.merge(baseline, on=[*CASE, "start"], suffixes=("", "_paper"))
        cases = [case for _, case in pairs.groupby(CASE, sort=False)]
        for measure in MEASURES:
            row = {"id": variant, "measure": measure}
            if not cases:
                yield row | {"verdict": NOT_RUN}
                continue
            paper = sum(case[f"{measure}_paper"].mean() for case in cases)
            change, half = summed_means([c[measure] - c[f"{measure}_paper"] for c in cases])
            verdict = NO_DIFFERENCE
            if abs(change) > half:
                verdict = "more" if change > 0 else "fewer"
            numbers = {"paper": paper, "value": paper + change, "difference": change}
            numbers |= {"low": change - half, "high": change + half}
            yield row | _rounded(numbers, 1) | {"verdict": verdict}


def _with_solve_counts(study: pd.DataFrame) -> pd.DataFrame:
    early = [by_stage([log])["early"] for log in study.iterations]
    return study.assign(
        early_solves=list(map(len, early)),
        quick_solves=[sum(count <= PUBLISHED["early"][1] for count in log) for log in early],
        long_solves=[sum(count > MOST for count in log) for log in study.iterations],
    )


def error_findings(errors: pd.DataFrame, prefix: str = "") -> Iterator[dict[str, Any]]:
    """A row for each of RATIOS on T2xT2, with `prefix` before its name."""
    for (name, measure), (ratio, kind, baseline) in RATIOS.items():
        yield _summary(prefix + name, measure, ratio(errors, "T2xT2", kind, baseline))


def simplex_findings(errors: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """A row for each simplex and each of RATIOS that has a meaning there."""
    savings = shared_savings(errors, "replicated", "tensor")
    for domain in SIMPLICES:
        for (name, measure), (ratio, kind, baseline) in RATIOS.items():
            if "product" not in name:
                yield _summary(f"{domain}/{name}", measure, ratio(errors, domain, kind, baseline))
        yield _summary(f"{domain}/shared-degrees", "equal error", savings[domain])


def length_findings(lengths: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """For each domain, the length of the replicated rule's error over the tensor rule's."""
    for domain, rows in lengths.set_index("degree").groupby("domain", sort=False):
        yield _summary(f"{domain}/length", "equal degree", rows.replicated / rows.tensor)


def _summary(name: str, measure: str, by_degree: pd.Series) -> dict[str, Any]:
    """The geometric mean of a ratio, its least and greatest value, and the degrees that it has."""
    row = {"id": name, "measure": measure}
    if (value := mean(by_degree)) is None:
        return row | {"verdict": NOT_RUN}
    low = by_degree.min()
    high = by_degree.max()
    verdict = "mixed"
    if low > 1:
        verdict = "larger at every degree"
    elif high < 1:
        verdict = "smaller at every degree"
    numbers = {"value": value, "low": low, "high": high}
    degrees = f"{by_degree.index.min()}-{by_degree.index.max()}"
    return row | _rounded(numbers, DECIMALS) | {"verdict": verdict, "degrees": degrees}


def _rounded(numbers: Mapping[str, float], places: int) -> dict[str, Any]:
    return {key: round(float(value), places) + 0.0 for key, value in numbers.items()}  # no -0.0
