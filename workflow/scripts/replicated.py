"""Verify the stored rules, and list them."""

from job import snakemake

from nodeelim.replication.analysis.replicated import replicated
from nodeelim.replication.schemas import PROOFS, REPLICATED
from nodeelim.rules.loading import load

rules = [load(path) for path in snakemake.input.rules]
by_case = dict(zip(snakemake.params.cases, rules, strict=True))
REPLICATED.write(snakemake.output.csv, replicated(by_case, PROOFS.joined(snakemake.input.proofs)))
