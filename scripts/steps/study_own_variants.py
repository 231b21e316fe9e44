"""A user's own variants against the paper's method."""

import job

snakemake = job.start()

from nodeelim.replication.schemas import STUDY
from nodeelim.replication.stored.studies import study_variants

STUDY.write(snakemake.output[0], study_variants(*snakemake.params.study))
