"""Measure a folder of the authors' rules."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.replication.analysis.authors import find_files, measure_files, merge_rows
from nodeelim.replication.filenames import AUTHORS_FILE
from nodeelim.replication.schemas import AUTHORS

data = job.open_run()
files = find_files(Path(snakemake.params.folder or "(not set)"), job.tell)
fresh = measure_files(files, snakemake.params.source, data.contents.sampling)
output = data.results / AUTHORS_FILE
earlier = AUTHORS.read(output if output.is_file() else Path("results", AUTHORS_FILE))
output.parent.mkdir(parents=True, exist_ok=True)
AUTHORS.write(output, merge_rows(fresh, earlier))
job.tell(f"Measured {len(fresh)} rules, with {fresh.nodes.sum()} nodes, into {output}.")
