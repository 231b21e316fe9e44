"""How the errors of two kinds of rule compare. Each ratio is a series, indexed by degree.

The column `error` is the absolute or the relative error, as the setting of that name says.
"""

import numpy as np
import pandas as pd

from nodeelim.replication.analysis.largest_errors import ROUNDING

#: An error is resolved only if it exceeds the last change of its reference by this factor. With a
#: singularity the reference converges slowly, and its own error is several times that change.
RESOLUTION = 10
FEWEST_DEGREES = 3
DECIMALS = 2  # of a mean ratio wherever it is written, so that none is rounded twice
SIMPLICES = ("T2", "T3", "T4")
REFERENCE = "reference"  # the `rule` of a row that tells how well the integrals are known


def _curve(errors: pd.DataFrame, domain: str, kind: str) -> pd.DataFrame:
    rows = errors[(errors.domain == domain) & (errors.rule == kind) & (errors.relative > ROUNDING)]
    return rows.set_index("degree").sort_index()


def at_equal_degree(errors: pd.DataFrame, domain: str, kind: str, baseline: str) -> pd.Series:
    """The error of the rules of `kind` over that of the rules of `baseline`."""
    ours = _curve(errors, domain, kind)
    theirs = _curve(errors, domain, baseline)
    return (ours.error / theirs.error).dropna()


def at_equal_nodes(errors: pd.DataFrame, domain: str, kind: str, baseline: str) -> pd.Series:
    """The error of `baseline`, interpolated to the nodes of `kind`, over that of `kind`."""
    return _along("nodes", "error", _curve(errors, domain, kind), _curve(errors, domain, baseline))


def at_equal_error(errors: pd.DataFrame, domain: str, kind: str, baseline: str) -> pd.Series:
    """The nodes that `baseline` needs for the error of `kind`, over those of `kind`."""
    return _along("error", "nodes", _curve(errors, domain, kind), _curve(errors, domain, baseline))


def shared_savings(errors: pd.DataFrame, kind: str, baseline: str) -> dict[str, pd.Series]:
    """For each simplex, the nodes that `baseline` needs over those of `kind` at equal error, at the
    degrees that all simplices have."""
    savings = {domain: at_equal_error(errors, domain, kind, baseline) for domain in SIMPLICES}
    return dict(pd.DataFrame(savings).dropna().items())


def _along(equal: str, other: str, ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.Series:
    """The ratio of their column `other` to ours, at our values of the column `equal`. Theirs is
    interpolated in logarithms."""
    if theirs.empty:
        return pd.Series(dtype=float)
    logs = np.log(theirs.sort_values(equal)[[equal, other]].to_numpy(float))
    between = np.interp(np.log(ours[equal]), logs[:, 0], logs[:, 1], left=np.nan, right=np.nan)
    return (np.exp(between) / ours[other]).dropna()


def mean(ratios: pd.Series) -> float | None:
    """The geometric mean, or None from too few degrees."""
    return float(np.exp(np.log(ratios).mean())) if len(ratios) >= FEWEST_DEGREES else None
