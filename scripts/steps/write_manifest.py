"""The run's settings, keys and checksums."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.common.errors import BuildError
from nodeelim.common.files import write_atomically
from nodeelim.replication.contents import Contents
from nodeelim.replication.keys import run_keys
from nodeelim.replication.manifest import format_manifest
from nodeelim.replication.workflow.reference import read_reference
from nodeelim.replication.workflow.stamps import Stamps

if run_keys() != snakemake.params.planned:
    raise BuildError("the code was edited during the run; start the run again")
root = snakemake.params.root
contents = Contents(snakemake.params.settings)
# The jobs that built the rules may have run on another node than this one.
instruction_sets = Path(snakemake.input.compiled).read_text()
text = format_manifest(Path(root), contents, instruction_sets, read_reference("manifest.json"))
write_atomically(snakemake.output[0], text)
Stamps(root, is_writer=False).note_manifest()
