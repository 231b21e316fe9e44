"""Search for a better rule for the catalogue: one domain, degree, kind of search and seed."""

import job

snakemake = job.start()

import shutil
from pathlib import Path

from nodeelim.catalog.search import Search
from nodeelim.common.files import write_atomically
from nodeelim.domains import as_domain
from nodeelim.replication.arithmetic import instruction_sets
from nodeelim.replication.filenames import case_of
from nodeelim.replication.keys import digest, solver_key

wildcards = snakemake.wildcards
domain, degree = case_of(wildcards.case)
checkpoints = Path(f"{snakemake.output[0]}.{digest([solver_key(), instruction_sets()])}")
search = Search(as_domain(domain), degree, int(wildcards.seed), float(wildcards.effort))
outcome = "".join(f"{line}\n" for line in search.run(wildcards.kind, checkpoints))
write_atomically(snakemake.output[0], outcome)
shutil.rmtree(checkpoints, ignore_errors=True)
