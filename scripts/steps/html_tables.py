"""Result files as pages that the HTML report can show."""

import job

snakemake = job.start()

import pandas as pd

from nodeelim.common.files import write_atomically

STYLE = "body {font-family: sans-serif} td, th {padding: 0.3em 0.7em; text-align: left}"
STRIPES = "tr:nth-child(even) {background: #eee}"

head = f'<!doctype html><meta charset="utf-8"><style>{STYLE} {STRIPES}</style>'
for source, page in zip(snakemake.input.tables, snakemake.output, strict=True):
    table = pd.read_csv(source, dtype=str, na_filter=False).to_html(index=False, border=0)
    write_atomically(page, f"{head}\n{table}\n")
