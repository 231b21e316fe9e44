"""Our solver's node counts on one domain, with one seed."""

import job

snakemake = job.start()

from nodeelim.common.records import write_rows
from nodeelim.solver.builder import build

domain = snakemake.wildcards.domain
options = snakemake.params.options
rows = []
for degree in snakemake.params.degrees:
    row = {"seed": options["seed"], "domain": domain, "degree": degree}
    rows.append(row | {"nodes": len(build(domain, degree, **options)), "key": snakemake.params.key})
write_rows(snakemake.output[0], rows)
