"""Report the replayed stretches, and fail if one differs."""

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
        f"Not replayed from the start: {incomplete} rules that have the key of other code, or "
        "whose starting rules were computed again with other instruction sets."
    )
if rows.empty or (rows.outcome == DIFFERS).any():
    raise BuildError("this code does not repeat the cached runs")
