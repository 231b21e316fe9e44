"""One figure, as PDF and as PNG."""

from job import snakemake

from nodeelim.replication.figures.rendering import Picture

picture = Picture(
    snakemake.params.module, snakemake.input.sources, list(snakemake.params.arguments)
)
picture.save([snakemake.output.pdf, snakemake.output.png])
