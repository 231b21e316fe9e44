"""LaTeX tables, or the numbers of the report's text."""

from pathlib import Path

from job import snakemake

from nodeelim.common.files import write_atomically
from nodeelim.replication.schemas import read
from nodeelim.replication.typesetting.files import typeset

data = {Path(path).stem: read(path) for path in snakemake.input.data}
for output in map(Path, snakemake.output.tables):
    write_atomically(output, typeset(output.stem, data, snakemake.params.settings))
