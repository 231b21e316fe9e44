"""The licence and the citation that exported source code carries."""

from textwrap import wrap

from nodeelim.common.version import VERSION

WIDTH = 90

CITATION = (
    f"Computed by nodeelim {VERSION}. Please cite it, and the paper whose method it implements: "
    'A. Slobodkins and J. Tausch, "A Node Elimination Algorithm for Cubature of High-Dimensional '
    'Polytopes", Computers & Mathematics with Applications 144 (2023), 229-236, arXiv:2207.10737.'
)
LICENCE = (
    "MIT License",
    "Copyright (c) 2026 The nodeelim project",
    "Permission is hereby granted, free of charge, to any person obtaining a copy of this software "
    'and associated documentation files (the "Software"), to deal in the Software without '
    "restriction, including without limitation the rights to use, copy, modify, merge, publish, "
    "distribute, sublicense, and/or sell copies of the Software, and to permit persons to whom the "
    "Software is furnished to do so, subject to the following conditions:",
    "The above copyright notice and this permission notice shall be included in all copies or "
    "substantial portions of the Software.",
    'THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR IMPLIED, INCLUDING '
    "BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY, FITNESS FOR A PARTICULAR PURPOSE AND "
    "NONINFRINGEMENT. IN NO EVENT SHALL THE AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, "
    "DAMAGES OR OTHER LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING "
    "FROM, OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE SOFTWARE.",
)


def format_header(marker: str, facts: list[str]) -> list[str]:
    """Format the facts, the citation and the licence as comments that begin with `marker`."""
    lines = list(facts)
    for paragraph in (CITATION, *LICENCE):
        lines += ["", *wrap(paragraph, WIDTH, break_on_hyphens=False)]
    return [f"{marker} {line}".rstrip() for line in lines]
