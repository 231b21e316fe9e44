"""The error study, on one family of integrands."""

from job import snakemake

from nodeelim.replication.analysis.errors import errors, with_authors
from nodeelim.replication.design import INTEGRANDS
from nodeelim.replication.schemas import AUTHORS, ERRORS
from nodeelim.rules.loading import load

given, params = snakemake.input, snakemake.params
rules, stored = map(load, given.rules), map(load, given.stored)
sampling = params.samples, params.seed
frame = errors(INTEGRANDS[params.integrand], rules, stored, *sampling)
frame = with_authors(frame, AUTHORS.joined(given.authors), params.integrand, *sampling)
ERRORS.write(snakemake.output.csv, frame)
