"""The small cases of Tables 1-4 again: exactly as published, or with perturbed rounding."""

import job

snakemake = job.start()

import time
from pathlib import Path

from nodeelim.replication.design import AS_PRINTED, VARIANTS
from nodeelim.replication.schemas import PRINTED_RUNS, ROUNDING_RUNS
from nodeelim.replication.stored.cache import as_printed_entry, record_entry, rounding_entry
from nodeelim.replication.stored.rounding import repeat_with_rounding
from nodeelim.replication.stored.studies import run_reading

cases = snakemake.params.cases
if snakemake.wildcards.study == "as_printed":
    entry = as_printed_entry(cases)
    PRINTED_RUNS.write(snakemake.output[0], run_reading(cases, VARIANTS[AS_PRINTED].settings))
else:
    entry = rounding_entry(cases)
    ROUNDING_RUNS.write(snakemake.output[0], ROUNDING_RUNS.frame(repeat_with_rounding(cases)))
record_entry(Path(snakemake.params.root, "results"), entry, time.process_time())
