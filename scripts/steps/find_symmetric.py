"""The triangle rule of degree 9 from a perturbed start that ends at the symmetric one."""

import job

snakemake = job.start()

from nodeelim.replication.design import SYMMETRIC_CASE
from nodeelim.replication.stored.studies import find_symmetric_rule

find_symmetric_rule(SYMMETRIC_CASE).save(snakemake.output[0])
