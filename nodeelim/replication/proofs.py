"""proofs.csv: whether each rule is proved to exist."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from nodeelim.common.files import checksum
from nodeelim.inspection.proof import prove
from nodeelim.replication.keys import digest, prover_key
from nodeelim.replication.schemas import KEYED_PROOFS, PROOFS
from nodeelim.rules.loading import load


def prove_rules(paths: Iterable[Path], caches: Iterable[Path] = ()) -> pd.DataFrame:
    """Try to prove each rule file, and return a row for each. A row's key covers the prover and the
    file's bytes. If one of the CSV files `caches` has a row with that key, it is reused."""
    known = KEYED_PROOFS.joined(path for path in caches if path.is_file())
    cached = {row["key"]: row for row in known.to_dict("records")}
    prover = prover_key()
    rows = []
    for path in paths:
        key = digest([prover, checksum(path)])
        if key not in cached:
            proof = prove(load(path))
            cached[key] = {name: getattr(proof, name) for name in PROOFS.columns} | {"key": key}
        rows.append(cached[key])
    return KEYED_PROOFS.frame(rows)
