"""The paper's claims, each with a verdict that is computed from runs of the paper's own method."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from nodeelim.replication.analysis.standing import only_rounding_differs
from nodeelim.replication.claims import accuracy, corrector, criterion, rivals, tables, triangles
from nodeelim.replication.claims.claim import PRINT, Claim
from nodeelim.replication.results import CLAIMS
from nodeelim.rules.rule import Rule


def claims_of_run(
    standing: pd.DataFrame,
    rules: Sequence[Rule],
    stored: Sequence[Rule],
    replicated: pd.DataFrame,
    study: pd.DataFrame,
    errors: pd.DataFrame,
) -> pd.DataFrame:
    """claims.csv, from the replicated `rules`. `standing` is rebuilt.csv.

    No verdict should turn on a processor's rounding. So if only that parts the rebuilt rules from
    the `stored` ones, the stored ones are judged.
    """
    if not only_rounding_differs(standing):
        return claims(rules, replicated, study, errors)
    counts = replicated.assign(nodes=standing.stored_nodes.fillna(standing.nodes))
    errors = errors[errors.rule != "replicated"].replace({"rule": {"stored": "replicated"}})
    return claims(stored, counts, study, errors)


def claims(
    rules: Sequence[Rule], replicated: pd.DataFrame, study: pd.DataFrame, errors: pd.DataFrame
) -> pd.DataFrame:
    """A row for each claim. `errors` are those on the paper's integrand."""
    evidence = Evidence(rules, replicated, study, errors)
    return CLAIMS.frame(claim._asdict() for judge in JUDGES for claim in judge(evidence))


class Evidence(NamedTuple):
    """What a verdict may rest on."""

    rules: Sequence[Rule]  # the replicated ones
    replicated: pd.DataFrame  # replicated.csv
    study: pd.DataFrame  # the runs of the variants
    errors: pd.DataFrame  # on the paper's integrand


def _of_the_print(found: Iterable[Claim]) -> list[Claim]:
    return [claim._replace(subject=PRINT) for claim in found]


#: Each gives some rows of claims.csv.
JUDGES: list[Callable[[Evidence], Iterable[Claim]]] = [
    lambda evidence: tables.counts(evidence.replicated),
    lambda evidence: _of_the_print(tables.arithmetic()),
    lambda evidence: [criterion.claim(evidence.study)],
    lambda evidence: corrector.claims(evidence.rules, evidence.study),
    lambda evidence: triangles.claims(evidence.rules, evidence.study),
    lambda evidence: _of_the_print(rivals.claims()),
    lambda evidence: accuracy.claims(evidence.errors),
    lambda evidence: _of_the_print([accuracy.further_monomials()]),
]
