"""The catalogue against the best known counts."""

from job import snakemake

from nodeelim.catalog.standings import standings
from nodeelim.replication.schemas import RECORDS

RECORDS.write(snakemake.output.csv, standings())
