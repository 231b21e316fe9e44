"""OUTPUT BENCHMARK ...: the time and peak memory of each rule's job."""

import sys
from pathlib import Path

import pandas as pd

from nodeelim.replication.records import write_rows

output, *benchmarks = sys.argv[1:]
rows = []
for path in map(Path, benchmarks):
    measured = pd.read_csv(path, sep="\t").iloc[0]
    cell = {"family": path.parts[-3], "domain": path.parts[-2], "degree": path.stem}
    rows.append(cell | {"seconds": f"{measured['s']:.1f}", "megabytes": measured["max_rss"]})
write_rows(output, rows)
