"""The catalogue's page of the manual."""

from job import snakemake

from nodeelim.catalog.page import page
from nodeelim.common.files import write_atomically

write_atomically(snakemake.params.page, page())
