"""Store what the replication has made, and say what that changes."""

from pathlib import Path

from job import snakemake, tell

from nodeelim.replication.schemas import MADE
from nodeelim.replication.stored.keeping import store

for source, made in zip(snakemake.input.files, snakemake.input.made, strict=True):
    tell(store(Path(source), MADE.read(made), Path("results")))
for checkpoint in map(Path, snakemake.params.checkpoints):
    checkpoint.unlink(missing_ok=True)
    checkpoint.with_suffix(".csv").unlink(missing_ok=True)
if not snakemake.input.files:
    tell("No case is within the limit replication_equations, so nothing was made.")
