"""FILE ...: store what is not stored yet of runs/replication/, and prove each stored rule named."""

import sys
from pathlib import Path

from nodeelim.replication.proofs import proof_row
from nodeelim.replication.storing import store, store_proof
from nodeelim.rules.loading import load

results = Path("results")
for source in map(Path, sys.argv[1:]):
    name = "/".join(source.parts[1:])
    store(source, results, name)
    if source.suffix == ".json":
        store_proof(proof := proof_row(load(results / name)), results)
        print(f"{results / name}: {proof['nodes']} nodes, proved: {proof['proved']}", flush=True)
