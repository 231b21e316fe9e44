"""Find the symmetric triangle rule of degree 9 by the paper's method, from a perturbed start."""

import job

snakemake = job.start()

from nodeelim.replication.design import SYMMETRIC_CASE
from nodeelim.replication.stored.studies import find_symmetric_rule

find_symmetric_rule(SYMMETRIC_CASE).save(snakemake.output[0])
