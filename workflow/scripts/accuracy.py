"""Why rules of one degree differ in accuracy: their errors by block, and by orientation."""

from job import snakemake

from nodeelim.replication.analysis.blocks import blocks
from nodeelim.replication.analysis.orientations import orientations
from nodeelim.replication.design import INTEGRANDS, PAPERS_INTEGRAND
from nodeelim.replication.schemas import write
from nodeelim.rules.loading import load

rules = [load(path) for path in snakemake.input.rules]
study = snakemake.params.samples, snakemake.params.seed
write(snakemake.output.blocks, blocks(INTEGRANDS[PAPERS_INTEGRAND], rules, *study))
write(snakemake.output.orientations, orientations(rules, *study))
