"""OUTPUT CSV: a result file as a page that the HTML report can show."""

import sys
from html import escape

from nodeelim.common.files import write_atomically
from nodeelim.common.records import read_rows

STYLE = "body {font-family: sans-serif} td, th {padding: 0.3em 0.7em; text-align: left}"
STRIPES = "tr:nth-child(even) {background: #eee}"

output, source = sys.argv[1:]
rows = read_rows(source)
lines = ["".join(f"<th>{escape(name)}</th>" for name in rows[0])]
lines += ["".join(f"<td>{escape(value)}</td>" for value in row.values()) for row in rows]
head = f'<!doctype html><meta charset="utf-8"><style>{STYLE} {STRIPES}</style>'
write_atomically(
    output, "\n".join([head, "<table>", *(f"<tr>{x}</tr>" for x in lines), "</table>\n"])
)
