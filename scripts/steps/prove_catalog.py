"""Try to prove each of the catalogue's rules on one domain."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.catalog.proving_again import prove_again
from nodeelim.common.records import write_rows
from nodeelim.replication.keys import prover_key

checkpoint = Path(snakemake.output[0]).with_suffix(f".{prover_key()}.checkpoint")
entries = prove_again(snakemake.wildcards.domain, checkpoint, job.tell)
write_rows(snakemake.output[0], (entry._asdict() for entry in entries))
checkpoint.unlink(missing_ok=True)
