"""The corrector's iterations in the stored runs."""

from job import snakemake

from nodeelim.replication.analysis.iterations import iterations
from nodeelim.replication.schemas import ITERATIONS
from nodeelim.rules.loading import load

ITERATIONS.write(snakemake.output.csv, iterations([load(path) for path in snakemake.input.rules]))
