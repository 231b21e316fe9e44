"""Making, keeping and checking the stored results."""

from pathlib import Path

import pandas as pd
import pytest

import nodeelim
from nodeelim.replication import schemas
from nodeelim.replication.arithmetic import PORTABLE_KERNELS, kernels
from nodeelim.replication.design import VARIANTS
from nodeelim.replication.stored import stopwatch
from nodeelim.replication.stored.keeping import store
from nodeelim.replication.stored.making import replicate
from nodeelim.replication.stored.provenance import rule_faults
from nodeelim.replication.stored.rebuilding import rebuilt
from nodeelim.replication.stored.variants import compare
from nodeelim.replication.workflow.closing import stored_standing
from nodeelim.solver.published import corrector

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


def test_storing_says_what_it_changes_and_takes_only_portable_results(tmp_path):
    results, source = tmp_path / "results", tmp_path / "new.json"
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
    assert schemas.read(results / "replication/made.csv").commit.tolist() == ["def"]
    (proof,) = schemas.read(results / "replication/proofs.csv").itertuples()
    assert (proof.nodes, proof.proved) == (12, True)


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


def test_an_edit_to_the_method_is_noticed_and_told(tmp_path, monkeypatch):
    (tmp_path / NAME).parent.mkdir(parents=True)
    replicate(("T2", 7), []).save(tmp_path / NAME)

    def standing(ran):
        return stored_standing(rebuilt(tmp_path, [NAME], made(ran)), 36)

    assert "made 1 of them again, with the same bytes" in standing(kernels())
    assert "was not checked" in standing("other kernels")
    monkeypatch.setattr(corrector, "TOLERANCE", 1e-13 * 99)
    monkeypatch.setattr(corrector, "DAMPINGS", (0.9, 0.4))
    assert f"no longer belong to this code, which gives other bytes for {NAME}" in standing(
        kernels()
    )


@pytest.mark.parametrize(("case", "parts"), [(("T3", 5), 1), (("T2xT2", 3), 1), (("T4", 3), 0)])
def test_a_replicated_rule_has_the_declared_provenance(case, parts):
    starts = {("T2", case[1]): replicate(("T2", case[1]), [])} if parts else {}
    rule = replicate(case, list(starts.values()))
    assert list(rule_faults(rule, starts)) == []
    fewer = nodeelim.Rule(*case, rule.nodes[1:], rule.weights[1:], rule.provenance)
    assert "its removals do not add up" in next(rule_faults(fewer, starts))


def test_no_field_of_made_csv_has_a_line_break():
    made = pd.read_csv(Path(__file__).parents[2] / "results/replication/made.csv", dtype=str)
    assert len(made) > 40 and not made.stack().str.contains("\n").any()
