"""One job of the search."""

import shutil
from pathlib import Path

from job import snakemake

from nodeelim.catalog.search import Search
from nodeelim.common.files import write_atomically
from nodeelim.domains import as_domain

job, checkpoints = snakemake.wildcards, Path(snakemake.params.checkpoints)
search = Search(as_domain(job.domain), int(job.degree), int(job.seed), float(job.effort))
outcome = "".join(f"{line}\n" for line in search.run(job.kind, checkpoints))
write_atomically(snakemake.output.outcome, outcome)
shutil.rmtree(checkpoints, ignore_errors=True)
