"""Write docs/catalog.md, the manual's page on the catalogue."""

import job

snakemake = job.start()

from nodeelim.catalog.page import page
from nodeelim.common.files import write_atomically

write_atomically("docs/catalog.md", page())
