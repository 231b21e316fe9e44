"""Every stored variant of the paper's method on one case."""

from pathlib import Path

from job import snakemake

from nodeelim.replication.contents import study_file
from nodeelim.replication.schemas import MADE, STUDY
from nodeelim.replication.stored.making import study
from nodeelim.replication.stored.stopwatch import Stopwatch

stopwatch = Stopwatch(study_file(snakemake.params.case), Path(snakemake.output.made))
STUDY.write(snakemake.output.csv, study(snakemake.params.case))
MADE.write(snakemake.output.made, stopwatch.total())
