"""Prove the stored rules again."""

from pathlib import Path

from job import snakemake, tell

from nodeelim.replication.proofs import proofs
from nodeelim.replication.stored.keeping import store_proofs
from nodeelim.rules.loading import load

for path in snakemake.input.rules:
    store_proofs(proof := proofs([load(path)]), Path("results"))
    tell(f"{path}: {proof.nodes.item()} nodes, {'proved' if proof.proved.item() else 'not proved'}")
