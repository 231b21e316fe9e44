"""One file with the rows of several."""

from job import snakemake

from nodeelim.replication.schemas import schema_of

schema = schema_of(snakemake.output.csv)
schema.write(snakemake.output.csv, schema.joined(snakemake.input.parts))
