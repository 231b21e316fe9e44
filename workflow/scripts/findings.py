"""What we measured beyond the paper's claims."""

from job import snakemake

from nodeelim.replication.analysis.findings import findings
from nodeelim.replication.schemas import STUDY, read, write

given = snakemake.input
errors = dict(zip(snakemake.params.integrands, map(read, given.errors), strict=True))
own_study = STUDY.joined(given.own_study) if given.own_study else None
write(snakemake.output.csv, findings(STUDY.joined(given.study), errors, own_study))
