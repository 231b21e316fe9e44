"""The node counts of Tables 1-4."""

from job import snakemake

from nodeelim.replication.analysis.counts import counts
from nodeelim.replication.schemas import read, write
from nodeelim.rules.loading import load

given = snakemake.input
frame = counts(map(load, given.rules), read(given.replicated), read(given.records))
write(snakemake.output.csv, frame)
