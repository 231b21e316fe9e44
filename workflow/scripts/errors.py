"""The error study, on one family of integrands."""

from job import snakemake

from nodeelim.replication.analysis.errors import errors
from nodeelim.replication.design import INTEGRANDS
from nodeelim.replication.schemas import ERRORS
from nodeelim.rules.loading import load

given, params = snakemake.input, snakemake.params
rules, stored = map(load, given.rules), map(load, given.stored)
frame = errors(INTEGRANDS[params.integrand], rules, stored, params.samples, params.seed)
ERRORS.write(snakemake.output.csv, frame)
