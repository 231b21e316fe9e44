"""OUTPUT CSV: a result file as a page that the HTML report can show."""

import sys

import pandas as pd

from nodeelim.common.files import write_atomically

STYLE = "body {font-family: sans-serif} td, th {padding: 0.3em 0.7em; text-align: left}"
STRIPES = "tr:nth-child(even) {background: #eee}"

output, source = sys.argv[1:]
table = pd.read_csv(source, dtype=str, keep_default_na=False).to_html(index=False, border=0)
head = f'<!doctype html><meta charset="utf-8"><style>{STYLE} {STRIPES}</style>'
write_atomically(output, f"{head}\n{table}\n")
