"""Only an edit to the numbers of the paper's method orphans a long run."""

import shutil
import sys
from pathlib import Path

import pytest

from nodeelim.domains import as_domain
from nodeelim.replication.fingerprint import MODULES, method_fingerprint
from nodeelim.solver.paper import factoring, strategy
from nodeelim.solver.paper.equations import Equations
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem

ROOT = Path(__file__).parents[2]
CORRECTOR = "nodeelim/solver/paper/corrector.py"


@pytest.mark.parametrize(
    ("name", "old", "new", "matters"),
    [
        ("nodeelim/rules/exports.py", "import", "import  ", False),
        (CORRECTOR, "# the paper's TOL", "# TOL\n\n# and more", False),
        (CORRECTOR, '"""Algorithm 2."""', '"""The corrector.\n\nAlgorithm 2."""', False),
        ("envs/requirements.txt", "matplotlib==", "matplotlib==9", False),
        (CORRECTOR, "MOST_ITERATIONS = 25", "MOST_ITERATIONS = 24", True),
        ("nodeelim/basis/kernels.py", "CHUNK = 64", "CHUNK = 32", True),
        ("envs/requirements.txt", "scipy==", "scipy==9", True),
    ],
)
def test_what_changes_the_fingerprint(tmp_path, name, old, new, matters):
    for folder in ("nodeelim", "envs"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("data", "*.nb?")
        )
    text = (ROOT / name).read_text()
    assert old in text
    (tmp_path / name).write_text(text.replace(old, new, 1))
    assert (method_fingerprint(tmp_path) != method_fingerprint(ROOT)) == matters


def test_the_fingerprint_covers_every_module_that_a_removal_runs(monkeypatch):
    monkeypatch.setattr(factoring, "ITERATED_FROM", 0)
    domain, ran = as_domain("T3"), set()
    equations = Equations(MomentSystem(domain, 3), Reading())

    def remove_a_node():
        start = starting_rule(equations.system, lambda part: part.product_rule(3))
        strategy.next_removal(equations, strategy.corrected_start(equations, start))

    remove_a_node()  # so that the compiler has done its work
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code.co_filename))
    try:
        remove_a_node()
    finally:
        sys.setprofile(None)
    own = {Path(name) for name in ran if Path(name).is_relative_to(ROOT / "nodeelim")}
    covered = {path for pattern in MODULES for path in (ROOT / "nodeelim").glob(pattern)}
    assert len(own) > 10 and own <= covered
