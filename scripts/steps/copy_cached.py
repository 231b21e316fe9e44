"""Copy entries of the project's cache into a run under runs/."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.replication.stored.cache import Entry, copy_entry

for files, key in snakemake.params.entries:
    copy_entry(Path("results"), Path(snakemake.params.root, "results"), Entry(files, key))
