"""OUTPUT BENCHMARK ...: the time and peak memory of each job that built rules."""

import csv
import sys
from pathlib import Path

from nodeelim.common.records import read_text, write_rows

output, *benchmarks = map(Path, sys.argv[1:])
write_rows(
    output,
    [
        {"family": path.parts[-3], "domain": path.parts[-2], "degree": path.stem}
        | {"seconds": measured["s"], "megabytes": measured["max_rss"]}
        for path in benchmarks
        if path.is_file()
        for measured in csv.DictReader(read_text(path).splitlines(), delimiter="\t")
    ],
)
