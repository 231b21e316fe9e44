"""The numbers in the report's sections on accuracy, by their names in `\\val`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nodeelim.replication import design, sauter_schwab
from nodeelim.replication.analysis import blocks, touching
from nodeelim.replication.analysis.ratios import REFERENCE, SIMPLICES
from nodeelim.replication.typesetting.latex import Values, in_words


def accuracy_numbers(data: Mapping[str, Any]) -> Values:
    """`data` has the value of each source of the tables."""
    values = _blocks(data["blocks"]) | _orientations(data["orientations"])
    values |= _touching(data["touching"])
    for name, errors in data["all_errors"].items():
        values |= _references(name, errors)
    return values


def _blocks(frame: pd.DataFrame) -> Values:
    values = {}
    for (degree, kind), row in blocks.pure_blocks(frame).iterrows():
        name = f"blocks/{degree}/{kind}"
        values[f"{name}/length"] = f"{row.length:.2f}"
        values[f"{name}/error-share"] = f"{row.error_share:.0%}"
        values[f"{name}/integrand-share"] = f"{row.integrand_share:.0%}"
    drawn = frame[frame.degree.isin(design.BLOCK_DEGREES)]
    if len(drawn):
        values["blocks/correlation"] = f"{np.floor(100 * drawn.correlation.min()) / 100:.2f}"
        values["blocks/first-term/least"] = f"{drawn.first_term.min():.1f}"
        values["blocks/first-term/most"] = f"{drawn.first_term.max():.1f}"
    return values


def _orientations(frame: pd.DataFrame) -> Values:
    """On each simplex: the factor by which the order of the vertices changes each rule's error,
    and the factor between the two rules in the given order."""
    values: Values = {}
    for domain, rows in frame[frame.domain.isin(SIMPLICES)].groupby("domain"):
        by_rule = rows.set_index("rule")
        factors = by_rule.most / by_rule.least
        factors["between"] = by_rule.as_given.max() / by_rule.as_given.min()
        values |= {f"orientations/{domain}/{key}": f"{x:.2f}" for key, x in factors.items()}
    return values


def _touching(errors: pd.DataFrame) -> Values:
    """For each kernel and each of our domains, how our nodes compare with those of the better
    product of Gauss rules."""
    values: Values = {
        "touching/pairs": touching.PAIRS,
        "touching/jitter": f"{sauter_schwab.JITTER:g}",
        "touching/wave-number": f"{sauter_schwab.WAVE_NUMBER:g}",
        "touching/reference/points": touching.REFERENCE_POINTS,
        "touching/reference/change": f"{errors.relative[errors.rule == REFERENCE].max():.0e}",
    }
    needs = touching.tabulate_nodes(errors)
    for kernel, rows in needs.groupby("kernel"):
        gauss = rows[list(touching.BASELINES)].min(axis=1)
        values["touching/entries"] = len(rows)
        for domain in touching.CATALOGUE_DOMAINS:
            name = f"touching/{kernel}/{domain}"
            is_reached = np.isfinite(rows[domain])
            ratios = (rows[domain] / gauss)[is_reached]
            values[f"{name}/fewer"] = in_words((rows[domain] < gauss).sum())
            values[f"{name}/ratios"] = f"{ratios.min():.1f} to {ratios.max():.1f}"
            if not is_reached.all():
                values[f"{name}/not-reached"] = (~is_reached).sum()
    return values


def _references(integrand: str, errors: pd.DataFrame) -> Values:
    values: Values = {}
    for row in errors[errors.rule == REFERENCE].itertuples():
        name = f"{integrand}/{row.domain}/reference"
        values |= {f"{name}/degree": row.degree, f"{name}/change": f"{row.relative:.0e}"}
    return values
