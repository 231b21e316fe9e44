"""RULE ...: prove the stored rules again."""

import sys
from pathlib import Path

from nodeelim.replication.proofs import proof_row
from nodeelim.replication.storing import store_proof
from nodeelim.rules.loading import load

for path in sys.argv[1:]:
    store_proof(proof := proof_row(load(path)), Path("results"))
    print(f"{path}: {proof['nodes']} nodes, proved: {proof['proved']}", flush=True)
