"""Make a few small stored rules again, to see whether they still belong to this code."""

from pathlib import Path

from job import snakemake

from nodeelim.replication.schemas import MADE, REBUILT
from nodeelim.replication.stored.rebuilding import rebuilt

made = MADE.joined(snakemake.input.made)
REBUILT.write(snakemake.output.csv, rebuilt(Path("results"), snakemake.params.names, made))
