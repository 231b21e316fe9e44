"""Tables as LaTeX, and figures as PDF and PNG."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.figures.rendering import Picture
from nodeelim.replication.typesetting.tables import typeset

data = job.open_run()
for path in map(Path, snakemake.output):
    if path.suffix == ".tex":
        write_atomically(path, typeset(path.stem, data, data.contents.settings))
    else:
        picture = Picture(data.contents.figures[path.stem], data)
        write_atomically(path, picture.render(path.suffix[1:]))
