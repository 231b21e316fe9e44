"""Take the rules from the catalogue, in place of building them with our solver."""

import job

snakemake = job.start()

from nodeelim.catalog import get
from nodeelim.replication.filenames import case_of
from nodeelim.rules.rule import Rule

for output in snakemake.output:
    rule = get(*case_of(output), space="total")
    Rule(*case_of(output), rule.nodes, rule.weights, rule.provenance).save(output)
