"""Making, keeping and checking the stored results."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nodeelim
from nodeelim.replication import schemas
from nodeelim.replication.analysis.standing import is_stale, standing
from nodeelim.replication.arithmetic import PORTABLE_KERNELS, kernels
from nodeelim.replication.design import VARIANTS, Variant
from nodeelim.replication.filenames import trail_files
from nodeelim.replication.stored import stopwatch
from nodeelim.replication.stored.as_printed import as_printed
from nodeelim.replication.stored.keeping import store
from nodeelim.replication.stored.making import replicate, with_provenance
from nodeelim.replication.stored.provenance import as_printed_faults, authors_faults, rule_faults
from nodeelim.replication.stored.triangles import difference
from nodeelim.replication.stored.variants import compare, most_symmetric
from nodeelim.replication.workflow.closing import changes, replication_lines
from nodeelim.solver.paper import corrector

RESULTS = Path(__file__).parents[2] / "results"
NAME = "replication/T2/7.json"


def made(ran=PORTABLE_KERNELS, commit="abc"):
    row = {"file": NAME, "commit": commit, "processor": "P", "kernels": ran, "seconds": 1}
    return schemas.MADE.frame([row])


def test_variants_share_their_starts_and_each_changes_the_run():
    runs = compare(("T2", 9), list(VARIANTS), 2, 0)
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
    (run,) = compare(("T3", 3), ["linearized"], 1, 0).itertuples()
    assert run.nodes + len(run.iterations) == 4 * 2


def test_a_variant_may_give_its_own_penalty_and_tolerance(monkeypatch):
    def the_papers(equations, z):
        slack, normals = equations.domain.faces(z[1:].T)
        return -np.vstack([1 / z[0], (normals / slack[:, :, None]).sum(axis=1).T])

    for name, settings in {
        "same": {"penalty": the_papers, "tolerance": 1e-14},
        "zero": {"penalty": lambda equations, z: 0 * z},
        "loose": {"tolerance": 1e-4},
        "flat": {"penalty": lambda equations, z: z.ravel()},
    }.items():
        monkeypatch.setitem(VARIANTS, name, Variant(name, settings))
    names = ["linearized", "same", "linearized-no-penalty", "zero", "loose"]
    logs = compare(("T2", 9), names, 1, 0).set_index("variant").iterations
    assert logs["same"] == logs["linearized"] != logs["linearized-no-penalty"] == logs["zero"]
    assert logs["loose"][0] < logs["linearized"][0]
    with pytest.raises(nodeelim.InputError, match=r"must have the shape \(3, 25\)"):
        compare(("T2", 9), ["flat"], 1, 0)


def test_the_run_as_printed_differs_from_the_replication_only_in_its_reading():
    triangle = replicate(("T2", 7), [])
    rules = [triangle, replicate(("T3", 7), [triangle])]
    cases = [(rule.domain, 7) for rule in rules]
    ours = as_printed(cases, settings={})
    assert ours.nodes.tolist() == list(map(len, rules)) and ours.start.tolist() == [16, 12 * 4]
    assert ours.failed_solves[0] == triangle.provenance["work"]["failed_solves"]
    assert not as_printed(cases).equals(ours)


@pytest.mark.parametrize(
    ("case", "column", "value", "fault"),
    [(3, "nodes", 18, "between n_opt"), (3, "nodes", 25, "T3 degree 9 does not have the start"),
     (0, "degree", 4, "one row for each")],
)  # fmt: skip
def test_a_changed_row_of_the_run_as_printed_is_found(case, column, value, fault):
    runs = schemas.PRINTED_RUNS.read(RESULTS / "replication/as_printed.csv")
    assert not list(as_printed_faults(runs))
    runs.loc[case, column] = value
    assert any(fault in text for text in as_printed_faults(runs))


def test_a_perturbed_run_finds_the_symmetric_rule_of_degree_9():
    rule = most_symmetric(("T2", 9))
    assert difference(rule.table(), nodeelim.get("T2", 9, symmetry="full").table()) < 1e-6


def test_storing_says_what_it_changes_and_takes_only_portable_results(tmp_path):
    results, source = tmp_path / "results", tmp_path / NAME
    trail = [tmp_path / name for name in trail_files(("T2", 7))]
    for path in (source, *trail):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("first")
    nodeelim.build("T2", 7, method="paper", target=15).save(source)
    assert store(source, made(), results).endswith("new (15 nodes); stored")
    before = (results / NAME).read_bytes()
    replicate(("T2", 7), []).save(source)
    said = store(source, made("openblas SkylakeX"), results)
    assert "other numbers (12 nodes, was 15 nodes); not stored" in said
    assert (results / NAME).read_bytes() == before
    assert store(source, made(commit="def"), results).endswith("(12 nodes, was 15 nodes); replaced")
    assert store(source, made(commit="ghi"), results).endswith("same numbers (12 nodes); kept")
    assert (results / NAME).read_bytes() == source.read_bytes()
    assert schemas.MADE.read(results / "replication/made.csv").commit.tolist() == ["def"]
    (proof,) = schemas.PROOFS.read(results / "replication/proofs.csv").itertuples()
    assert (proof.nodes, proof.proved) == (12, True)
    trail[0].write_text("second")
    assert store(source, made(), results).endswith("same numbers (12 nodes); replaced")
    assert (results / trail_files(("T2", 7))[0]).read_text() == "second"


def test_a_jobs_time_adds_up_across_resumptions(tmp_path, monkeypatch):
    def stretch(seconds, processor, resumed):
        monkeypatch.setattr(stopwatch.os, "times", lambda: (seconds, 1))
        monkeypatch.setattr(stopwatch, "processor", lambda: processor)
        return stopwatch.Stopwatch(NAME, tmp_path / "time.csv", resumed)

    stretch(500, "abandoned", False).tick()
    stretch(99, "A", False).tick()
    stretch(19, "B", True).tick()
    (total,) = stretch(2, "A", True).total().itertuples()
    assert (total.seconds, total.processor, total.kernels) == (123, "A + B", kernels())


def test_an_edit_to_the_method_is_noticed_and_told(monkeypatch):
    stored = replicate(("T2", 7), [])

    def told(stored_kernels):
        rebuilt = with_provenance(replicate(("T2", 7), []), {"kernels": kernels()})
        rows = standing([rebuilt], [stored], made(stored_kernels), schemas.REPLAYS.frame())
        return " ".join(replication_lines(rows))

    assert "built 1 rules (against the store, identical: 1)" in told(kernels())
    monkeypatch.setattr(corrector, "DAMPINGS", (0.9, 0.4))
    assert "belong to other code, since this code gives other numbers for T2 degree 7" in told(
        kernels()
    )
    assert "the verdicts rest on the stored rules" in told("those of another processor")


def test_a_replay_that_differs_makes_the_store_stale_under_any_kernels():
    row = {"domain": "T2", "degree": 7, "start": 0, "removals": 1, "confirmed": 0}
    replays = schemas.REPLAYS.frame([row | {"outcome": "differs"}])
    assert is_stale(standing([], [nodeelim.get("T2", 7)], made("any"), replays))


def test_a_count_that_is_as_committed_is_not_listed_as_changed():
    rows = pd.DataFrame({"n": [4, 6], "n_was": pd.array([4, None])}, [("T2", 3), ("pyramid", 3)])
    assert changes("Counts", rows, "n") == "Counts that changed: pyramid degree 3: 6, was none."


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"positive": False}, "not positive and interior"),
        ({"interior": False}, "not positive and interior"),
        ({"residual": 0.1}, "residual is large"),
        ({"reason": "singular"}, "a reason exactly if"),
        ({"nodes": 0}, "must have a node"),
    ],
)
def test_a_row_of_the_authors_must_not_contradict_itself(change, fault):
    rows = schemas.AUTHORS.read(RESULTS / "replication/authors.csv")
    assert list(authors_faults(rows)) == []
    rows.loc[0, list(change)] = list(change.values())
    (found,) = authors_faults(rows)
    assert found.startswith("T2 degree 3") and fault in found


@pytest.mark.parametrize(("case", "parts"), [(("T3", 5), 1), (("T2xT2", 3), 1), (("T4", 3), 0)])
def test_a_replicated_rule_has_the_declared_provenance(case, parts):
    starts = {("T2", case[1]): replicate(("T2", case[1]), [])} if parts else {}
    rule = replicate(case, list(starts.values()))
    assert list(rule_faults(rule, starts.values())) == []
    fewer = nodeelim.Rule(*case, rule.nodes[1:], rule.weights[1:], rule.provenance)
    assert "its removals do not add up" in next(rule_faults(fewer, starts.values()))


def test_no_field_of_made_csv_has_a_line_break():
    made = pd.read_csv(RESULTS / "replication/made.csv", dtype=str)
    assert len(made) > 40 and not made.stack().str.contains("\n").any()
