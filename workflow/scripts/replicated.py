"""Verify the stored rules, and list them."""

from job import snakemake

from nodeelim.replication.analysis.replicated import replicated
from nodeelim.replication.schemas import PROOFS, REPLICATED
from nodeelim.rules.loading import load

rules = [load(path) for path in snakemake.input.rules]
by_cell = dict(zip(snakemake.params.cells, rules, strict=True))
REPLICATED.write(snakemake.output.csv, replicated(by_cell, PROOFS.joined(snakemake.input.proofs)))
