"""The catalogue's page of the manual."""

import job

snakemake = job.start()


from nodeelim.catalog.page import page
from nodeelim.common.files import write_atomically

write_atomically("docs/catalog.md", page())
