"""OUTPUT SOURCE: the report's PDF, with the tables and figures that lie beside OUTPUT."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from nodeelim.common.files import write_atomically

output, source = map(Path, sys.argv[1:])
with tempfile.TemporaryDirectory() as scratch:
    copy = shutil.copy(source, scratch)
    options = ["-pdf", "-interaction=nonstopmode", "-halt-on-error", f"-outdir={scratch}"]
    undated = os.environ | {"SOURCE_DATE_EPOCH": "0"}
    subprocess.run(["latexmk", *options, copy], cwd=output.parent, env=undated, check=True)
    write_atomically(output, Path(copy).with_suffix(".pdf").read_bytes())
