"""The verdicts on the paper's claims."""

from job import snakemake

from nodeelim.replication.claims import claims
from nodeelim.replication.schemas import STUDY, read, write
from nodeelim.rules.loading import load

given = snakemake.input
rules = [load(path) for path in given.rules]
frame = claims(rules, read(given.replicated), STUDY.joined(given.study), read(given.errors))
write(snakemake.output.csv, frame)
