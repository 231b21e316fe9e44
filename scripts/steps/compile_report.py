"""OUTPUT SOURCE INPUT ...: the report's PDF, from the tables and figures that lie beside OUTPUT."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from nodeelim.common.files import write_atomically
from nodeelim.replication.typesetting.stamp import stamp

output, source, *inputs = map(Path, sys.argv[1:])
with tempfile.TemporaryDirectory() as scratch:
    copy = Path(scratch, source.name)
    copy.write_bytes(rf"\def\InputStamp{{{stamp(inputs)}}}".encode() + source.read_bytes())
    options = ["-pdf", "-interaction=nonstopmode", "-halt-on-error", f"-outdir={scratch}"]
    undated = os.environ | {"SOURCE_DATE_EPOCH": "0"}
    subprocess.run(["latexmk", *options, copy], cwd=output.parent, env=undated, check=True)
    write_atomically(output, copy.with_suffix(".pdf").read_bytes())
