"""results/findings.csv: what we measured beyond the paper's claims."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from nodeelim.common.records import Row
from nodeelim.replication.design import PAPER, VARIANTS, Cell
from nodeelim.replication.error_ratios import at_equal_degree, at_equal_nodes, mean
from nodeelim.replication.printed import cell_of

CONFIDENCE = 0.95
MEASURES = ("nodes", "failed_solves")
NO_DIFFERENCE = "no difference found"


def summed_means(samples: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The sum of the cells' means, and half its interval, by Welch and Satterthwaite."""
    sizes = np.array([len(sample) for sample in samples])
    variances = np.array([np.var(sample, ddof=1) for sample in samples]) / sizes
    total = float(sum(np.mean(sample) for sample in samples))
    if not variances.any():
        return total, 0.0
    freedom = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
    return total, float(stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variances.sum()))


def _row(name: str, measure: str, verdict: str, **numbers: str) -> dict[str, Any]:
    columns = dict.fromkeys(("paper", "value", "difference", "low", "high"), "")
    return {"id": name, "measure": measure} | columns | numbers | {"verdict": verdict}


def variant_findings(study: Sequence[Row]) -> Iterator[dict[str, Any]]:
    """Each variant against the paper's method, from the same starts, summed over the cells."""
    base = {(cell_of(row), row["start"]): row for row in study if row["variant"] == PAPER}
    for variant in [name for name in VARIANTS if name != PAPER and study]:
        for measure in MEASURES:
            pairs: dict[Cell, list[tuple[int, int]]] = defaultdict(list)
            for row in (row for row in study if row["variant"] == variant):
                pairs[cell_of(row)].append(
                    (int(base[cell_of(row), row["start"]][measure]), int(row[measure]))
                )
            paper = sum(np.mean([first for first, _ in own]) for own in pairs.values())
            change, half = summed_means([[b - a for a, b in own] for own in pairs.values()])
            verdict = "more" if change > half else "fewer" if change < -half else NO_DIFFERENCE
            signed = {"difference": change, "low": change - half, "high": change + half}
            numbers = {key: f"{round(value, 1) + 0.0:+.1f}" for key, value in signed.items()}
            yield _row(
                variant,
                measure,
                verdict,
                paper=f"{paper:.1f}",
                value=f"{paper + change:.1f}",
                **numbers,
            )


def error_findings(errors: Sequence[Row]) -> Iterator[dict[str, Any]]:
    """On T2xT2: the geometric mean of a ratio of errors, and its least and greatest value."""
    ratios = {
        ("eliminated-over-tensor", "equal degree"): at_equal_degree(
            errors, "T2xT2", "eliminated", "tensor"
        ),
        ("product-over-tensor", "equal degree"): at_equal_degree(
            errors, "T2xT2", "triangle-product", "tensor"
        ),
        ("product-over-replicated", "equal nodes"): at_equal_nodes(
            errors, "T2xT2", "replicated", "triangle-product"
        ),
        ("product-over-eliminated", "equal nodes"): at_equal_nodes(
            errors, "T2xT2", "eliminated", "triangle-product"
        ),
    }
    for (name, measure), by_degree in ratios.items():
        if (value := mean(by_degree.values())) is None:
            yield _row(name, measure, "not checked")
            continue
        low, high = min(by_degree.values()), max(by_degree.values())
        verdict = (
            "larger at every degree"
            if low > 1
            else "smaller at every degree"
            if high < 1
            else "mixed"
        )
        yield _row(
            name, measure, verdict, value=f"{value:.2f}", low=f"{low:.2f}", high=f"{high:.2f}"
        )


def all_findings(study: Sequence[Row], errors: Sequence[Row]) -> list[dict[str, Any]]:
    return [*variant_findings(study), *error_findings(errors)]
