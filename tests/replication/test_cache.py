"""Computing, caching and checking the runs of the paper's method."""

from pathlib import Path

import numpy as np
import pytest
from small_runs import replicate

import nodeelim
from nodeelim.domains import as_domain
from nodeelim.replication import proofs, schemas
from nodeelim.replication.audit import consistency
from nodeelim.replication.cases import is_small, paper_cases, with_starts
from nodeelim.replication.design import AS_PRINTED, VARIANTS, Starts
from nodeelim.replication.stored import cache
from nodeelim.replication.stored.studies import find_symmetric_rule, run_reading
from nodeelim.replication.stored.triangles import difference
from nodeelim.replication.stored.variants import compare_variants
from nodeelim.solver.paper import corrector

RESULTS = Path(__file__).parents[2] / "results"
CASE = ("T2", 7)


def compare(case, names, starts, **others):
    variants = {name: VARIANTS[name].settings for name in names} | others
    rows = compare_variants(as_domain(case[0]), case[1], variants, Starts(starts, 0, 0.01))
    return schemas.STUDY.frame(rows)


def test_variants_share_their_starts_and_each_changes_the_run():
    runs = compare(("T2", 9), list(VARIANTS), 2)
    assert runs.groupby("start").moved.nunique().tolist() == [1, 1]
    assert runs.moved.nunique() == 2 and runs.moved.between(1e-6, 0.02).all()
    courses = {
        tuple(own[["iterations", "solves", "rotation_gap"]].itertuples(index=False))
        for _, own in runs.groupby("variant")
    }
    assert len(courses) >= len(VARIANTS) - 1  # the stopping rule matters only after failures


def test_the_study_starts_from_rules_of_the_papers_method(monkeypatch):
    from nodeelim.solver import builder

    monkeypatch.setattr(builder, "Strategy", None)  # any build by the method fast now fails
    (run,) = compare(("T3", 3), ["linearized"], 1).itertuples()
    assert run.nodes + len(run.iterations.split()) == 4 * 2


def test_a_variant_may_give_its_own_penalty_and_tolerance():
    def the_papers(equations, z):
        slack, normals = equations.domain.faces(z[1:].T)
        return -np.vstack([1 / z[0], (normals / slack[:, :, None]).sum(axis=1).T])

    own = {
        "same": {"penalty": the_papers, "tolerance": 1e-14},
        "zero": {"penalty": lambda equations, z: 0 * z},
        "loose": {"tolerance": 1e-4},
    }
    runs = compare(("T2", 9), ["linearized", "linearized-no-penalty"], 1, **own)
    logs = runs.set_index("variant").iterations.str.split()
    assert logs["same"] == logs["linearized"] != logs["linearized-no-penalty"] == logs["zero"]
    assert int(logs["loose"][0]) < int(logs["linearized"][0])
    with pytest.raises(nodeelim.InputError, match=r"must have the shape \(3, 25\)"):
        compare(("T2", 9), [], 1, flat={"penalty": lambda equations, z: z.ravel()})


def test_the_run_as_printed_differs_from_the_replication_only_in_its_reading(tmp_path):
    triangle = replicate(tmp_path, ("T2", 7))
    rules = [triangle, replicate(tmp_path, ("T3", 7))]
    cases = [(rule.domain, 7) for rule in rules]
    ours = run_reading(cases, {})
    assert ours.nodes.tolist() == list(map(len, rules)) and ours.start.tolist() == [16, 12 * 4]
    assert ours.failed_solves[0] == triangle.provenance["work"]["failed_solves"]
    assert not run_reading(cases, VARIANTS[AS_PRINTED].settings).equals(ours)


@pytest.mark.parametrize(
    ("case", "column", "value", "fault"),
    [(3, "nodes", 18, "between n_opt"), (3, "nodes", 25, "T3 degree 9 does not have the start"),
     (0, "degree", 4, "one row for each")],
)  # fmt: skip
def test_a_changed_row_of_the_run_as_printed_is_found(case, column, value, fault):
    runs = schemas.PRINTED_RUNS.read(RESULTS / "replication/as_printed.csv")
    cases = list(filter(is_small, paper_cases()))
    assert not list(consistency.find_as_printed_faults(runs, cases))
    runs.loc[case, column] = value
    assert any(fault in text for text in consistency.find_as_printed_faults(runs, cases))


@pytest.mark.parametrize(
    ("column", "value", "fault"), [("nodes", 18, "below n_opt"), ("seed", 2, "one row for each")]
)
def test_a_changed_row_of_the_study_of_rounding_is_found(column, value, fault):
    runs = schemas.ROUNDING_RUNS.read(RESULTS / "replication/rounding.csv")
    cases = list(filter(is_small, paper_cases()))
    assert not list(consistency.find_rounding_faults(runs, cases))
    runs.loc[3, column] = value
    assert any(fault in text for text in consistency.find_rounding_faults(runs, cases))


def test_a_perturbed_run_finds_the_symmetric_rule_of_degree_9():
    rule = find_symmetric_rule(("T2", 9))
    assert difference(rule.table(), nodeelim.get("T2", 9, symmetry="full").table()) < 1e-6


def test_an_entry_is_used_only_with_its_key_and_its_bytes(tmp_path):
    entry = cache.rule_entry(CASE)
    assert not cache.select_cached(tmp_path, [entry])
    replicate(tmp_path, CASE)
    assert cache.select_cached(tmp_path, [entry, entry._replace(key="of other code")]) == {entry}
    for path in (tmp_path / name for name in entry.files):
        content = path.read_bytes()
        path.write_bytes(content + b" ")
        assert not cache.select_cached(tmp_path, [entry])
        path.unlink()
        assert not cache.select_cached(tmp_path, [entry])
        path.write_bytes(content)


def test_a_row_of_the_index_stays_until_its_bytes_change(tmp_path, monkeypatch):
    def record(seconds):
        replicate(tmp_path, CASE, seconds)
        (row,) = cache.read_index(tmp_path).values()
        return row["seconds"]

    assert (record(5), record(6)) == ("5", "5")
    monkeypatch.setattr(corrector, "DAMPINGS", (0.9, 0.4))
    assert record(7) == "7"


def test_a_proof_is_used_only_for_the_same_prover_and_the_same_file(tmp_path, monkeypatch):
    path, listed = tmp_path / "rule.json", tmp_path / "proofs.csv"
    nodeelim.get("T2", 5).save(path)
    schemas.KEYED_PROOFS.write(listed, proofs.prove_rules([path]).assign(reason="from the cache"))

    def is_reused():
        return proofs.prove_rules([path], [listed]).reason.notna().item()

    assert is_reused()
    with monkeypatch.context() as patch:
        patch.setattr(proofs, "prover_key", lambda: "edited")
        assert not is_reused()
    nodeelim.get("T2", 7).save(path)
    assert not is_reused()


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"positive": False}, "not positive and interior"),
        ({"interior": False}, "not positive and interior"),
        ({"residual": 0.1}, "residual is large"),
        ({"reason": "singular"}, "a reason if and only if"),
        ({"nodes": 0}, "must have a node"),
    ],
)
def test_a_row_of_the_authors_must_not_contradict_itself(change, fault):
    rows = schemas.AUTHORS.read(RESULTS / "replication/authors.csv")
    assert list(consistency.find_authors_faults(rows)) == []
    rows.loc[0, list(change)] = list(change.values())
    (found,) = consistency.find_authors_faults(rows)
    assert found.startswith("T2 degree 3") and fault in found


@pytest.mark.parametrize("case", [("T3", 5), ("T2xT2", 3), ("T2", 7)])
def test_a_replicated_rule_has_the_declared_provenance(tmp_path, case):
    rule = [replicate(tmp_path, other) for other in with_starts([case])][-1]
    assert list(consistency.find_rule_faults(rule)) == []
    fewer = nodeelim.Rule(*case, rule.nodes[1:], rule.weights[1:], rule.provenance)
    assert "its removals do not add up" in next(consistency.find_rule_faults(fewer))
