import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import yaml
from truth import monomial

import nodeelim
from nodeelim import catalog
from nodeelim.catalog.best_known import published_counts
from nodeelim.domains import as_domain

ROOT = Path(__file__).parents[2]
HIGHEST = yaml.safe_load((ROOT / "config.yaml").read_text())["catalog_degrees"]


@pytest.mark.parametrize("name", sorted({*HIGHEST, *catalog.domains()}))
def test_every_entry_is_valid(name):
    assert set(range(1, HIGHEST[name] + 1)) <= set(catalog.degrees(name))
    rng = np.random.default_rng(0)
    for degree in catalog.degrees(name):
        rule = catalog.entry(name, degree)
        report = nodeelim.verify(rule, name, degree)
        assert report.ok and report.valid and rule.degree == degree
        assert {"method", "options", "seed", "symmetry", "versions"} <= set(rule.provenance)
        for a in rng.multinomial(degree, [1 / rule.region.dim] * rule.region.dim, 5).tolist():
            value = rule.weights @ np.prod(rule.nodes**a, axis=1)
            assert value == pytest.approx(float(monomial(name, a)), abs=1e-14 * rule.region.volume)


def test_the_catalogue_is_nowhere_above_the_paper():
    papers = {cell: known.paper for cell, known in published_counts().items() if known.paper}
    assert len(papers) == 38
    assert all(len(nodeelim.get(*cell)) <= count for cell, count in papers.items())


@pytest.mark.parametrize("name", ["C2", "C4"])
def test_get_gives_the_smallest_rule_of_at_least_the_degree(name):
    sizes = {p: len(catalog.entry(name, p)) for p in catalog.degrees(name)}
    for degree in range(10):
        rule = nodeelim.get(name.lower(), degree)
        assert rule.degree >= degree
        assert len(rule) == min(size for p, size in sizes.items() if p >= degree)


def test_get_imports_no_heavy_package():
    code = (
        "import sys; from nodeelim.cli import main; main(['get', 'T3', '9']);"
        "sys.exit(', '.join({'numba', 'scipy', 'matplotlib', 'flint'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(("name", "exists"), [("T2", "up to degree 30"), ("T9", "T2xT2")])
def test_a_missing_rule_says_what_exists_and_how_to_build_it(name, exists):
    with pytest.raises(nodeelim.MissingRuleError, match=f"{exists}.*nodeelim build {name} 77"):
        nodeelim.get(name, 77)


def test_only_valid_and_smaller_rules_are_admitted_also_in_parallel(tmp_path):
    def tensor_rule(exactness):
        nodes, weights = as_domain("T2").product_rule(exactness)
        return nodeelim.Rule("T2", 5, nodes, weights / 2)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda p: catalog.admit(tensor_rule(p), tmp_path), [9, 5, 11, 3, 7, 13] * 3))
    assert len(catalog.entry("T2", 5, tmp_path)) == 9
    assert not catalog.admit(tensor_rule(5), tmp_path)
    assert not catalog.admit(tensor_rule(3), tmp_path)
    assert catalog.admit(nodeelim.build("T2", 5), tmp_path)
    assert [path.name for path in (tmp_path / "T2").iterdir()] == ["5.json"]
