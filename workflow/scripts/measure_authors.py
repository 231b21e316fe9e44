"""Measure a folder of the authors' rules, and store the measurements."""

from pathlib import Path

from job import snakemake, tell

from nodeelim.replication import schemas
from nodeelim.replication.analysis.authors import files_in, measured
from nodeelim.replication.contents import AUTHORS
from nodeelim.replication.stored.keeping import store, with_earlier
from nodeelim.replication.stored.stopwatch import Stopwatch

params, results = snakemake.params, Path("results")
draft = Path(snakemake.log[0]).with_suffix(".csv")
stopwatch = Stopwatch(AUTHORS, draft.with_suffix(".made"))
files = files_in(Path(params.folder or "(not set)"), tell)
fresh = measured(files, params.source, params.samples, params.seed)
schemas.write(draft, with_earlier(fresh, schemas.read_if_any(results / AUTHORS)))
tell(f"Measured {len(fresh)} rules, with {fresh.nodes.sum()} nodes, into {draft}.")
tell(store(draft, stopwatch.total(), results))
