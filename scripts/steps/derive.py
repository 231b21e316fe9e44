"""One derived result, as nodeelim/replication/results.py declares it."""

import job

snakemake = job.start()

import warnings

from nodeelim.common.errors import InputWarning

data = job.open_run()
result = data.contents.results[snakemake.wildcards.result]
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always", InputWarning)
    result.write(snakemake.output[0], result.compute(data))
for warning in caught:
    job.tell(f"{result.file}: {warning.message}")
