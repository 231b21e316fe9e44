"""Try to prove that each rule exists."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.replication.proofs import prove_rules
from nodeelim.replication.schemas import KEYED_PROOFS

proofs = prove_rules(map(Path, snakemake.input.rules), map(Path, snakemake.params.caches))
KEYED_PROOFS.write(snakemake.output[0], proofs)
