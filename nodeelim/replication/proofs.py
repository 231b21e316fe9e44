"""proofs.csv: whether each rule is proved to exist."""

from collections.abc import Iterable

import pandas as pd

from nodeelim.inspection.proof import prove
from nodeelim.replication.schemas import PROOFS
from nodeelim.rules.rule import Rule


def proofs(rules: Iterable[Rule]) -> pd.DataFrame:
    outcomes = map(prove, rules)
    return PROOFS.frame({key: getattr(o, key) for key in PROOFS.columns} for o in outcomes)
