import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations
from pathlib import Path

import flint
import numpy as np
import pytest
import yaml
from truth import assert_exact, monomial

import nodeelim
from nodeelim.catalog.admission import admit, describe
from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.proving_again import prove_again
from nodeelim.catalog.search import Search
from nodeelim.catalog.store import Store
from nodeelim.domains import as_domain
from nodeelim.exact.validity import is_valid
from nodeelim.symmetry.subgroups import central_element

ROOT = Path(__file__).parents[2]
SETTINGS = yaml.safe_load((ROOT / "config.yaml").read_text())
STORE = Store()


@pytest.mark.parametrize("name", STORE.held())
def test_every_entry_is_valid_and_as_the_index_says(name):
    rng = np.random.default_rng(0)
    for entry in (entry for entry in STORE.entries if entry.domain == name):
        rule, degree = STORE.load(entry), entry.degree
        assert describe(rule, entry.proved) == entry and is_valid(rule)
        assert {"method", "options", "seed", "symmetry", "versions"} <= set(rule.provenance)
        for a in rng.multinomial(degree, [1 / rule.region.dim] * rule.region.dim, 5).tolist():
            value = rule.weights @ np.prod(rule.nodes**a, axis=1)
            assert value == pytest.approx(float(monomial(name, a)), abs=1e-14 * rule.region.volume)


def test_the_index_lists_every_file():
    assert set(STORE.folder.glob("*/*/*.json")) == set(map(STORE.path, STORE.entries))


def test_every_entry_is_served():
    for entry in STORE.entries:
        assert entry in [STORE.served(entry.domain, entry.degree, s) for s in ("auto", "full")]


def test_every_promised_degree_is_served():
    for name, highest in SETTINGS["catalog_degrees"].items():
        assert set(range(1, highest + 1)) <= {entry.degree for entry in STORE.held()[name]} | {
            p for p in range(1, highest + 1) if STORE.served(name, p).degree == p + 1
        }


def test_every_promised_degree_is_served_fully_symmetric():
    for name, highest in SETTINGS["symmetric_degrees"].items():
        for degree in range(1, highest + 1):
            entry = STORE.served(name, degree, "full")
            assert entry.symmetric and entry.proved and entry.degree <= degree + 1, entry


@pytest.mark.parametrize(
    ("name", "degree", "frequency"),
    [("T2", 5, 40), ("T3", 5, 40), ("T2", 84, 900), ("T3", 40, 900), ("T4", 12, 40)],
)
def test_full_symmetry_makes_integrals_independent_of_vertex_order(name, degree, frequency):
    rule = nodeelim.get(name, degree, symmetry="full")
    vertices = np.random.default_rng(0).random((rule.region.dim + 1, rule.region.dim))
    mapped = (rule.on_simplex(order) for order in permutations(vertices))
    assert np.ptp([weights @ np.cos(frequency * nodes[:, 0]) for nodes, weights in mapped]) < 1e-14


def test_the_catalogue_is_nowhere_above_the_paper():
    papers = {case: known.paper for case, known in published_counts().items() if known.paper}
    assert len(papers) == 38
    assert all(len(nodeelim.get(*case)) <= count for case, count in papers.items())


@pytest.mark.parametrize("name", ["C2", "C4"])
def test_get_gives_the_smallest_rule_of_at_least_the_degree(name):
    entries = [entry for entry in STORE.entries if entry.domain == name]
    for degree in range(10):
        rule = nodeelim.get(name.lower(), degree)
        assert rule.degree >= degree
        assert len(rule) == min(entry.nodes for entry in entries if entry.degree >= degree)


def test_get_imports_no_heavy_package():
    code = (
        "import sys; from nodeelim.cli import main; "
        "[main(['get', name, '9']) for name in ('T3', 'prism', 'pyramid')];"
        "sys.exit(', '.join({'numba', 'scipy', 'matplotlib', 'flint'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(("name", "exists"), [("T2", "up to degree"), ("T9", "T2xT2")])
def test_a_missing_rule_says_what_exists_and_how_to_build_it(name, exists):
    with pytest.raises(nodeelim.MissingRuleError, match=f"{exists}.*nodeelim build {name} 99"):
        nodeelim.get(name, 99)


def test_only_valid_and_smaller_rules_are_admitted_also_in_parallel(tmp_path):
    def tensor_rule(exactness):
        nodes, weights = as_domain("T2").product_rule(exactness)
        return nodeelim.Rule("T2", 5, nodes, weights / 2, nodeelim.get("T2", 1).provenance)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda p: admit(tensor_rule(p), tmp_path), [9, 5, 11, 3, 7, 13] * 3))
    assert [entry.nodes for entry in Store(tmp_path).entries] == [9]
    assert not admit(tensor_rule(5), tmp_path)
    assert not admit(tensor_rule(3), tmp_path)
    assert admit(nodeelim.build("T2", 5), tmp_path)
    files = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.*")}
    assert files == {"index.csv", "symmetric/T2/5.json"}


def test_a_larger_rule_is_kept_if_it_is_fully_symmetric(tmp_path):
    for symmetry in ("C3", "full"):
        assert admit(nodeelim.build("T2", 7, symmetry=symmetry, effort=0.05), tmp_path)
    assert [Store(tmp_path).served("T2", 7, kind).nodes for kind in ("auto", "full")] == [12, 15]


def test_a_rule_symmetric_about_the_centre_is_filed_at_the_next_odd_degree(tmp_path):
    nodes, weights = as_domain("C2").product_rule(5)
    assert admit(nodeelim.Rule("C2", 4, nodes, weights, nodeelim.get("C2", 1).provenance), tmp_path)
    store = Store(tmp_path)
    assert [(entry.degree, store.load(entry).degree) for entry in store.entries] == [(5, 5)]


def test_no_fully_symmetric_rule_on_a_cube_or_ball_is_filed_at_an_even_degree():
    centred = [e for e in STORE.entries if e.symmetric and central_element(as_domain(e.domain))]
    assert {entry.degree % 2 for entry in centred} == {1}


@pytest.mark.parametrize("degrees", [(4, 5), (5, 4)])
def test_a_rule_that_would_never_be_served_is_not_kept(tmp_path, degrees):
    rule = nodeelim.get("T3", 5, symmetry="full")
    for degree in degrees:
        admit(nodeelim.Rule("T3", degree, rule.nodes, rule.weights, rule.provenance), tmp_path)
    assert [entry.degree for entry in Store(tmp_path).entries] == [5]
    assert [path.name for path in tmp_path.rglob("*.json")] == ["5.json"]


def test_of_two_rules_of_one_size_the_proved_one_is_kept(tmp_path):
    singular = nodeelim.load(ROOT / "tests/data/format1/singular.json")
    regular = nodeelim.build("T4", 3, effort=0.3)
    assert len(singular) == len(regular)
    assert [admit(rule, tmp_path) for rule in (singular, regular, singular)] == [True, True, False]
    store = Store(tmp_path)
    (entry,) = store.entries
    assert entry.proved
    singular.save(store.path(entry))
    entries = prove_again("T4", tmp_path / "checkpoint", print, tmp_path)
    assert [entry.proved for entry in entries] == [False]
    assert not Store(tmp_path).entries[0].proved


def test_proving_again_shows_progress_and_goes_on_after_a_kill(tmp_path):
    for degree in (2, 4, 5):
        assert admit(nodeelim.get("T2", degree), tmp_path)
    lines = []

    def killed_at_the_second(line):
        lines.append(line)
        if len(lines) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        prove_again("T2", tmp_path / "checkpoint", killed_at_the_second, tmp_path)
    entries = prove_again("T2", tmp_path / "checkpoint", lines.append, tmp_path)
    assert lines == [f"T2 degree {p}: proved ({k} of 3)" for k, p in enumerate((2, 4, 5), start=1)]
    assert [entry.proved for entry in entries] == [True] * 3

    store = Store(tmp_path)
    exact = store.load(entries[0])
    damaged = nodeelim.Rule("T2", 2, exact.nodes, exact.weights * 1.1, exact.provenance)
    damaged.save(store.path(entries[0]))
    prove_again("T2", tmp_path / "checkpoint", lines.append, tmp_path)
    assert lines[3:] == ["T2 degree 2: not proved (1 of 3)"]


@pytest.mark.parametrize("kind", ["group1", "large", "own", "full", "anneal", "mix"])
def test_the_search_skips_a_case_with_a_minimal_rule(tmp_path, kind):
    assert admit(nodeelim.get("C2", 7), tmp_path)
    lines = Search(as_domain("C2"), 7, 1, 1, tmp_path).run(kind, tmp_path / "saved")
    assert list(lines) == ["skipped, since 12 nodes are minimal"]


def test_the_catalogue_is_never_worse_than_the_committed_run():
    paths = list((ROOT / "results/rules").glob("*/*.json"))
    assert len(paths) == 38
    for rule in map(nodeelim.load, paths):
        assert STORE.served(rule.domain, rule.degree).nodes <= len(rule), rule


def test_the_search_passes_over_groups_that_allow_no_fewer_nodes(tmp_path):
    # With 816 equations, the groups that `auto` likes best cannot go below 204 nodes.
    assert admit(nodeelim.get("T3", 15), tmp_path)
    first = next(Search(as_domain("T3"), 15, 1, 0, tmp_path).run("group1", tmp_path / "saved"))
    assert first.endswith(" nodes") and "skipped" not in first


@pytest.mark.parametrize("kind", ["group1", "large", "own", "full"])
def test_each_kind_of_search_improves_a_poor_catalogue(tmp_path, kind):
    assert admit(nodeelim.build("C2", 9, symmetry="full", target=40), tmp_path)
    before = Store(tmp_path).served("C2", 7).nodes
    lines = list(Search(as_domain("C2"), 7, 1, 0.05, tmp_path).run(kind, tmp_path / "checkpoints"))
    assert Store(tmp_path).served("C2", 7).nodes <= 13 < before, lines


def test_exchanges_lead_from_a_poor_rule_to_the_least_known(tmp_path):
    poor = nodeelim.build("T2", 12, symmetry="full", target=45)
    assert len(poor) > 36 and admit(poor, tmp_path)
    lines = list(Search(as_domain("T2"), 12, 1, 0.1, tmp_path).run("mix", tmp_path / "saved"))
    store = Store(tmp_path)
    best = store.load(store.served("T2", 12, "full"))
    assert len(best) == 33 and best.provenance["exchanged_from"] == len(poor), lines
    assert any("from 33 nodes" in line for line in lines)  # and not only by the build after them
    assert_exact(best)


def test_annealing_finds_the_least_known_fully_symmetric_rule(tmp_path):
    lines = list(Search(as_domain("T4"), 8, 1, 0.05, tmp_path).run("anneal", tmp_path / "saved"))
    store = Store(tmp_path)
    best = store.load(store.served("T4", 8, "full"))
    assert len(best) == 105 <= best.provenance["annealed_from"], lines
    assert_exact(best)


def test_exchanges_give_up_symmetry_where_it_leaves_no_smaller_mix(tmp_path):
    # Under quarter turns there are 32 equations, and 41 nodes have only 31 unknowns.
    assert admit(nodeelim.build("C2", 15, symmetry="C4"), tmp_path)
    assert Store(tmp_path).served("C2", 15).nodes == 44
    lines = list(Search(as_domain("C2"), 15, 1, 1, tmp_path).run("mix", tmp_path / "saved"))
    assert Store(tmp_path).served("C2", 15).nodes == 43, lines


def test_a_job_reads_its_start_before_a_rival_can_drop_it(tmp_path, monkeypatch):
    poor = nodeelim.build("C2", 5, symmetry="full", target=40)
    better = nodeelim.get("C2", 7, symmetry="full")
    assert admit(poor, tmp_path)
    load = Store.load

    def load_after_the_rival(store, entry):
        if not Path(f"{store.index}.lock").exists():  # the rival acts whenever the lock is free
            admit(better, tmp_path)
        return load(store, entry)

    monkeypatch.setattr(Store, "load", load_after_the_rival)
    first = next(Search(as_domain("C2"), 5, 1, 0, tmp_path).run("own", tmp_path / "saved"))
    assert f"from {len(poor)} nodes of degree 5" in first
    admit(better, tmp_path)
    assert [entry.degree for entry in Store(tmp_path).entries] == [7]


@pytest.mark.parametrize("name", ["T2xT3", "C1xT2", "C1xT2xC1", "C2xT2", "C1xT3"])
@pytest.mark.parametrize("symmetry", ["auto", "full"])
def test_a_product_is_served_with_its_factors_in_any_order(name, symmetry):
    rule = nodeelim.get(name, 4, symmetry=symmetry)
    assert rule.domain == name and rule.provenance["built_on"] != name
    assert_exact(rule)
    assert nodeelim.verify(rule).valid and nodeelim.prove(rule).proved


def test_the_interval_gets_the_gauss_legendre_rule():
    for degree in range(101):
        rule = nodeelim.get("interval", degree)
        assert len(rule) == degree // 2 + 1 and rule.degree == degree | 1
        assert_exact(rule)
        assert is_valid(rule)


@pytest.mark.parametrize("count", [500, 1000])
def test_large_gauss_legendre_rules(count):
    rule = nodeelim.get("interval", 2 * count - 1)
    assert (len(rule), rule.degree) == (count, 2 * count - 1)
    assert nodeelim.verify(rule).degree == rule.degree
    assert_exact(rule)
    with flint.ctx.workprec(100):
        for k in (0, 1, count // 3, count - 1):
            root, weight = flint.arb.legendre_p_root(count, count - 1 - k, weight=True)
            assert rule.nodes[k, 0] == pytest.approx(float((root + 1) / 2), rel=0, abs=2e-16)
            assert rule.weights[k] == pytest.approx(float(weight / 2), rel=0, abs=1e-16)


def test_a_repeated_get_reads_no_file_and_its_arrays_cannot_be_spoilt(monkeypatch):
    nodes, weights = nodeelim.get("prism", 6).on_cell("paper")
    nodes[:] = weights[:] = 0
    monkeypatch.setattr(Store, "load", None)
    monkeypatch.setattr(Store, "__init__", None)
    assert_exact(nodeelim.get("prism", 6))
