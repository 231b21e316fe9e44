"""The paper's claims, each with a verdict that is computed from runs of the paper's own method."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from nodeelim.replication.claims import (
    accuracy,
    corrector,
    criterion,
    literature,
    tables,
    triangles,
)
from nodeelim.replication.claims.claim import TEXT, Claim
from nodeelim.replication.results import CLAIMS
from nodeelim.rules.rule import Rule


def judge_claims(
    rules: Sequence[Rule], replicated: pd.DataFrame, study: pd.DataFrame, errors: pd.DataFrame
) -> pd.DataFrame:
    """A row for each claim. `errors` are those on the paper's integrand."""
    evidence = Evidence(rules, replicated, study, errors)
    return CLAIMS.frame(claim._asdict() for judge in JUDGES for claim in judge(evidence))


class Evidence(NamedTuple):
    """The data from which the verdicts are computed."""

    rules: Sequence[Rule]  # the replicated ones
    replicated: pd.DataFrame  # replicated.csv
    study: pd.DataFrame  # the runs of the variants
    errors: pd.DataFrame  # on the paper's integrand


def _about_the_text(found: Iterable[Claim]) -> list[Claim]:
    return [claim._replace(subject=TEXT) for claim in found]


#: Each function gives some rows of claims.csv.
JUDGES: list[Callable[[Evidence], Iterable[Claim]]] = [
    lambda evidence: tables.counts(evidence.replicated, evidence.study),
    lambda evidence: _about_the_text(tables.arithmetic()),
    lambda evidence: [criterion.claim(evidence.study)],
    lambda evidence: corrector.claims(evidence.rules, evidence.study),
    lambda evidence: triangles.claims(evidence.rules, evidence.study),
    lambda evidence: _about_the_text(literature.claims()),
    lambda evidence: accuracy.claims(evidence.errors),
    lambda evidence: _about_the_text([accuracy.further_monomials()]),
]
