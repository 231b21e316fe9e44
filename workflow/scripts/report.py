"""The report's PDF."""

from pathlib import Path

from job import snakemake

from nodeelim.replication.typesetting.report import compile_report

compile_report(Path(snakemake.input.source), snakemake.input.parts, Path(snakemake.output.pdf))
