"""A result file as a page that the HTML report can show."""

from job import snakemake

from nodeelim.common.files import write_atomically
from nodeelim.replication.schemas import schema_of

STYLE = "body {font-family: sans-serif} td, th {padding: 0.3em 0.7em; text-align: left}"
STRIPES = "tr:nth-child(even) {background: #eee}"

schema = schema_of(snakemake.input.csv)
table = schema.shown(schema.read(snakemake.input.csv)).to_html(index=False, border=0)
head = f'<!doctype html><meta charset="utf-8"><style>{STYLE} {STRIPES}</style>'
write_atomically(snakemake.output.page, f"{head}\n{table}\n")
