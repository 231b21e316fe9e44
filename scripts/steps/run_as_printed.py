"""The small cases of Tables 1-4, by the algorithm exactly as published."""

import job

snakemake = job.start()

import time
from pathlib import Path

from nodeelim.replication.design import AS_PRINTED, VARIANTS
from nodeelim.replication.schemas import PRINTED_RUNS
from nodeelim.replication.stored.cache import as_printed_entry, record_entry
from nodeelim.replication.stored.studies import run_reading

cases = snakemake.params.cases
entry = as_printed_entry(cases)
PRINTED_RUNS.write(snakemake.output[0], run_reading(cases, VARIANTS[AS_PRINTED].settings))
record_entry(Path(snakemake.params.root, "results"), entry, time.process_time())
