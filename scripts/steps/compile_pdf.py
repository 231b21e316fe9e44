"""One PDF, from its LaTeX source, tables and figures."""

import job

snakemake = job.start()

from pathlib import Path

from nodeelim.replication.typesetting.report import compile_pdf

compile_pdf(snakemake.input, Path(snakemake.output[0]))
