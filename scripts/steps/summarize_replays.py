"""Report the replayed segments, and fail if one differs."""

import job

snakemake = job.start()

from nodeelim.common.errors import BuildError
from nodeelim.replication.schemas import REPLAYS
from nodeelim.replication.stored.replaying import DIFFERS, summarize_replays

rows = REPLAYS.joined(snakemake.input)
for line in summarize_replays(rows):
    job.tell(line)
if incomplete := len(snakemake.params.cases) - (rows.start == 0).sum():
    job.tell(
        f"{incomplete} rules were not replayed from the start: they were made by other code, or "
        "their starting rules were recomputed with other instruction sets."
    )
if rows.empty or (rows.outcome == DIFFERS).any():
    raise BuildError("this code does not reproduce the cached runs")
