"""The paper's claims, each with a verdict that is computed from runs of the paper's own method."""

from collections.abc import Sequence

import pandas as pd

from nodeelim.replication.claims import accuracy, corrector, criterion, rivals, tables, triangles
from nodeelim.replication.schemas import CLAIMS
from nodeelim.rules.rule import Rule


def claims(
    stored: Sequence[Rule], replicated: pd.DataFrame, study: pd.DataFrame, errors: pd.DataFrame
) -> pd.DataFrame:
    """claims.csv. `errors` are those on the paper's integrand."""
    found = [
        *tables.counts(replicated),
        *tables.arithmetic(),
        criterion.claim(study),
        *corrector.claims(stored, study),
        *triangles.claims(stored, study),
        *rivals.claims(),
        *accuracy.claims(errors),
        accuracy.further_monomials(),
    ]
    return CLAIMS.frame(claim._asdict() for claim in found)
