"""A key changes with everything that its result depends on, and with nothing else."""

import shutil
import sys
from pathlib import Path

import pytest

from nodeelim.domains import as_domain
from nodeelim.inspection.proof import prove
from nodeelim.replication import cases, design, keys
from nodeelim.replication.analysis.largest_errors import ErrorMeter, make_tensor_rule
from nodeelim.replication.integrands import BUILT_IN, Sampling
from nodeelim.replication.stored.rounding import repeat_with_rounding
from nodeelim.replication.stored.variants import compare_variants, run_with_starts
from nodeelim.solver import builder
from nodeelim.solver.paper import factoring
from nodeelim.solver.paper.reading import Reading
from nodeelim.solver.paper.runs import run_elimination

PACKAGE = keys.PACKAGE
CORRECTOR = "solver/paper/corrector.py"
SAMPLING = Sampling(1000, 2207, 25.0)


def all_keys():
    variants = keys.variants_key([("T2", 5)], design.studied_variants())
    others = {"prover": keys.prover_key(), "errors": keys.errors_key(SAMPLING)}
    return keys.run_keys() | others | {"variants": variants}


@pytest.fixture(scope="module")
def package_copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package") / "nodeelim"
    return shutil.copytree(PACKAGE, folder, ignore=shutil.ignore_patterns("__pycache__", "*.json"))


@pytest.mark.parametrize(
    ("name", "addition", "changed"),
    [
        (CORRECTOR, "\n\n# a comment\n", ""),
        (CORRECTOR, "x = 1\n", "paper variants results run"),
        ("basis/kernels.py", "x = 1\n", "paper variants solver results run"),
        ("solver/fast/search.py", "x = 1\n", "solver results run"),
        ("exact/trusted/theorem.py", "x = 1\n", "solver prover results run"),
        ("study.py", "x = 1\n", "errors results run"),
        ("catalog/data/node_counts.csv", "\n", "results run"),
        ("replication/printed_tables.csv", "\n", "results run"),
        ("replication/figures/errors.py", "x = 1\n", "run"),
        ("cli/commands.py", "x = 1\n", ""),
    ],
)
def test_which_keys_an_edit_changes(package_copy, monkeypatch, name, addition, changed):
    monkeypatch.setattr(keys, "PACKAGE", package_copy)
    before, path, digest_file = all_keys(), package_copy / name, keys.digest_file
    text = path.read_text()
    path.write_text(text + addition)
    uncached = digest_file.__wrapped__
    monkeypatch.setattr(keys, "digest_file", lambda p: (uncached if p == path else digest_file)(p))
    after = all_keys()
    path.write_text(text)
    assert {key for key in before if before[key] != after[key]} == set(changed.split())


def test_only_comments_docstrings_and_blank_lines_are_left_out():
    source = '''"""Module."""
class A:  # why
    """Two
    lines."""

    def f(self):
        """Text."""
        return "# no comment"
    def g(self): "on the line of code"
'''
    assert keys.strip_comments(source) == [
        "class A:",
        "    def f(self):",
        '        return "# no comment"',
        '    def g(self): "on the line of code"',
    ]


def test_the_key_of_a_rule_has_its_k_and_that_of_its_start(monkeypatch):
    before = {case: keys.rule_key(case) for case in cases.paper_cases()}
    assert len(set(before.values())) == 38
    monkeypatch.setattr(cases, "WIDE_UP_TO", 800)  # so that T3 of degree 15 gets K = 1
    changed = {case for case in before if keys.rule_key(case) != before[case]}
    assert changed == {("T3", 15), ("T4", 15)}


def test_the_cached_studies_have_the_k_of_the_small_rules():
    """They use the default K, which their keys do not cover."""
    assert Reading().candidates == cases.candidates(cases.SMALL_UP_TO)


@pytest.mark.parametrize(("package", "matters"), [("scipy", True), ("matplotlib", False)])
def test_the_key_of_a_rule_has_the_numerical_packages(monkeypatch, package, matters):
    before, version = keys.rule_key(("T2", 5)), keys._version
    monkeypatch.setattr(keys, "_version", lambda name: "9" if name == package else version(name))
    assert (keys.rule_key(("T2", 5)) != before) == matters


def test_the_key_of_the_variants_has_their_settings_and_starts(monkeypatch):
    found = {keys.variants_key([("T2", 5)], ["hard-cap"])}
    monkeypatch.setitem(design.VARIANTS, "hard-cap", design.Variant("", {"bound": "none"}))
    found.add(keys.variants_key([("T2", 5)], ["hard-cap"]))
    monkeypatch.setattr(design, "PERTURBATION", 0.02)
    found.add(keys.variants_key([("T2", 5)], ["hard-cap"]))
    assert len(found) == 3


def find_unkeyed(compute, patterns):
    """The modules that a computation executes, but that the patterns lack."""
    executed = set()
    compute()  # so that the imports and the compiler have done their work
    sys.setprofile(lambda frame, *_: executed.add(frame.f_code.co_filename))
    try:
        compute()
    finally:
        sys.setprofile(None)
    own = {Path(name) for name in executed if Path(name).is_relative_to(PACKAGE)}
    assert len(own) > 4
    return {path.relative_to(PACKAGE).as_posix() for path in own - set(keys._find(patterns))}


@pytest.mark.parametrize("iterated_from", [0, 10**6])
@pytest.mark.parametrize("name", ["T3", "T2xT2"])
def test_the_key_covers_every_module_that_the_papers_method_executes(
    monkeypatch, tmp_path, name, iterated_from
):
    monkeypatch.setattr(factoring, "ITERATED_FROM", iterated_from)
    domain = as_domain(name)
    arguments = domain, 3, Reading(), {}, tmp_path / "checkpoint"
    assert not find_unkeyed(lambda: run_elimination(*arguments).table(domain), keys.PAPER_METHOD)


@pytest.mark.parametrize("name", ["T2", "C3", "B3"])
def test_the_key_covers_every_module_that_the_variants_execute(name):
    domain = as_domain(name)
    variants = {name: variant.settings for name, variant in design.VARIANTS.items()}
    starts = design.Starts(1, 0, 0.01)

    def compute():
        run_with_starts(domain, 2, Reading(), {})
        list(compare_variants(domain, 2, variants, starts))

    assert not find_unkeyed(compute, keys.VARIANTS + (keys.BALL if name == "B3" else ()))


def test_the_key_covers_every_module_that_the_study_of_rounding_executes():
    unkeyed = find_unkeyed(lambda: list(repeat_with_rounding([("T2", 3)])), keys.ROUNDING)
    assert unkeyed == {"domains/__init__.py"}  # it only looks up "T2"


def test_the_key_covers_every_module_that_the_errors_execute():
    domain, sampling = as_domain("T2xT2"), Sampling(1, 0, 25.0)

    def compute():
        for integrand in BUILT_IN.values():
            ErrorMeter(integrand, domain, sampling).measure(make_tensor_rule(domain, 3))

    assert find_unkeyed(compute, keys.ERRORS) == {"domains/__init__.py"}  # it only looks up "T2"


@pytest.mark.parametrize("symmetry", ["auto", "none"])
def test_the_keys_cover_every_module_that_our_solver_and_the_prover_execute(symmetry):
    def build():
        return builder.build("T3", 4, symmetry=symmetry, effort=0.01)

    rule = build()
    assert not find_unkeyed(build, keys.SOLVER)
    assert not find_unkeyed(lambda: prove(rule), keys.PROVER)
