"""The project's variants of the paper's method, on one case."""

import job

snakemake = job.start()

import time
from pathlib import Path

from nodeelim.replication.design import studied_variants
from nodeelim.replication.filenames import case_of
from nodeelim.replication.schemas import STUDY
from nodeelim.replication.stored.cache import record_entry, study_entry
from nodeelim.replication.stored.studies import study_variants

case = case_of(snakemake.wildcards.case)
entry = study_entry(case)
STUDY.write(snakemake.output[0], study_variants([case], studied_variants()))
record_entry(Path(snakemake.params.root, "results"), entry, time.process_time())
