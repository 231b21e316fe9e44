"""Cached machine code never outlives its source."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nodeelim

CALLER = """
from nodeelim.callee import value
from nodeelim.common.jit import kernel

@kernel
def answer():
    return value() / 0.0 if value() == 3 else value()
"""
CALLEE = "from nodeelim.common.jit import kernel\n\n@kernel\ndef value():\n    return {}.0\n"
RUN = "from nodeelim.caller import answer as a; print(a(), sum(a.stats.cache_hits.values()))"


def test_an_edit_to_a_callee_or_to_the_options_compiles_again(tmp_path):
    package = tmp_path / "nodeelim"
    shutil.copytree(Path(nodeelim.__file__).parent / "common", package / "common")
    (package / "__init__.py").touch()
    (package / "caller.py").write_text(CALLER)

    def run():
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", RUN]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return (done.stdout or done.stderr.splitlines()[-1]).strip()

    (package / "callee.py").write_text(CALLEE.format(1))
    assert [run(), run()] == ["1.0 0", "1.0 1"]
    (package / "callee.py").write_text(CALLEE.format(3))
    assert run() == "inf 0"
    jit = package / "common/jit.py"
    jit.write_text(jit.read_text().replace('"error_model": "numpy"', '"error_model": "python"'))
    assert "ZeroDivisionError" in run()
