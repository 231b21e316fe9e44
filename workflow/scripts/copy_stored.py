"""Give a run under runs/ its own copy of the stored results."""

from job import snakemake

from nodeelim.common.files import read_bytes, write_atomically

for source, copy in zip(snakemake.input.stored, snakemake.output.copies, strict=True):
    write_atomically(copy, read_bytes(source))
