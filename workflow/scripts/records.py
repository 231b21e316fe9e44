"""The catalogue against the best known counts."""

from job import snakemake

from nodeelim.catalog.standings import RECORDS, standings

RECORDS.write(snakemake.output.csv, standings())
