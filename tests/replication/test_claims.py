"""Verdicts follow the data: each can go every way."""

import pandas as pd
import pytest
from truth import assert_exact

import nodeelim
from nodeelim.replication.analysis.iterations import iterations
from nodeelim.replication.claims import (
    accuracy,
    corrector,
    criterion,
    judge_claims,
    literature,
    tables,
    triangles,
)
from nodeelim.replication.claims.claim import verdict as decide
from nodeelim.replication.results import ERRORS, REPLICATED
from nodeelim.replication.schemas import STUDY
from nodeelim.replication.stored.triangles import gaps, radon_rule


def verdicts(found):
    return {claim.id: claim.verdict for claim in found}


def test_the_printed_tables():
    found = {claim.id: claim for claim in tables.arithmetic()}
    assert [found[k].verdict for k in ("n_tp", "n_opt", "i_opt")] == ["holds", "holds", "differs"]
    assert found["i_opt"].ours == "35 agree; not T2 at p = 19, T3 at p = 23, T2xT2 at p = 13"
    assert found["i_opt"].sensitive_to == "within 0.01"
    assert found["square"].ours == "T2 at p = 5, T2 at p = 7, T3 at p = 5"


@pytest.mark.parametrize(
    ("ours", "verdict", "sensitive_to"),
    [([180], "holds", None), ([202], "holds", "no node more"),
     ([203], "differs", "at most 2% more"), ([], "not run", None)],
)  # fmt: skip
def test_the_sum_of_the_counts(ours, verdict, sensitive_to):
    rows = pd.DataFrame({"domain": "T2", "degree": 9, "nodes": ours, "published": 200})
    (claim,) = tables.counts(rows, STUDY.frame())
    assert (claim.verdict, claim.sensitive_to) == (verdict, sensitive_to)


@pytest.mark.parametrize(
    ("holds", "starts", "other_reading", "expected"),
    [
        (True, [], False, "holds"),
        (True, [True, False], False, "holds"),
        (True, [True, False, False], True, "depends on the run"),
        (False, [True, False], True, "depends on the run"),
        (False, [True, False, False], True, "depends on the reading"),
        (False, [True, False, False], False, "differs"),
        (False, [], False, "differs"),
    ],
)
def test_perturbed_starts_move_a_verdict_both_ways(holds, starts, other_reading, expected):
    assert decide(holds, starts, other_reading) == expected


def judge_total(nodes, published, perturbed):
    case = {"domain": "T2", "degree": 9}
    study = pd.DataFrame(case | {"variant": "linearized", "start": [1, 2], "nodes": perturbed})
    (claim,) = tables.counts(pd.DataFrame([case | {"nodes": nodes, "published": published}]), study)
    return claim


def test_a_few_small_rules_are_allowed_the_spread_of_perturbed_starts():
    for nodes, verdict in ((23, "holds"), (24, "depends on the run")):
        claim = judge_total(nodes, 19, [19, 20])
        assert (claim.verdict, claim.reason) == (verdict, "at most 4 nodes more")


def test_a_lucky_total_does_not_hold_if_the_perturbed_starts_miss_it():
    claim = judge_total(19, 19, [25, 25])
    assert (claim.verdict, claim.starts_met, claim.starts) == ("depends on the run", 0, 2)


def test_the_remarks_on_other_peoples_counts():
    found = {claim.id: (claim.verdict, claim.sensitive_to) for claim in literature.claims()}
    assert found == {
        "rivals-T2": ("holds", "within 2%"),
        "symmetric-11": ("holds", None),
        "symmetric-13": ("holds", None),
        "symmetric-15": ("differs", None),
        "symmetric-7": ("depends on the reading", None),
    }


@pytest.mark.parametrize(
    ("failed", "nodes", "verdict", "sensitive_to"),
    [(9, 1, "holds", None), (9, 0, "holds", "fewer nodes"), (0, 0, "differs", None)],
)
def test_the_claim_on_the_criterion(failed, nodes, verdict, sensitive_to):
    study = pd.DataFrame(
        {"domain": "T2", "degree": 9, "start": start, "variant": name, "iterations": (2, 3)}
        | {"failed_solves": 5 + failed * is_baseline, "nodes": 19 + nodes * is_baseline}
        for start in range(3)
        for is_baseline, name in enumerate(("linearized", "column-norm"))
    )
    claim = criterion.claim(study)
    assert (claim.verdict, claim.sensitive_to) == (verdict, sensitive_to)


def test_triangle_claims():
    radon = radon_rule()
    assert_exact(nodeelim.Rule("T2", 5, radon[:, :2], radon[:, 2]))
    good = {
        ("T2", degree): nodeelim.build("T2", degree, symmetry=symmetry, effort=0.1)
        for degree, symmetry in ((5, "none"), (7, "C3"), (9, "full"))
    }
    moved = {case: nodeelim.Rule(*case, r.nodes + 1e-4, r.weights) for case, r in good.items()}

    def judged(rules, variant):
        study = pd.DataFrame(
            {"domain": "T2", "degree": r.degree, "variant": variant, "nodes": len(r)}
            | gaps(r.table())
            for r in good.values()
        )
        return verdicts(triangles.claims(list(rules.values()), study))

    assert set(judged(good, "column-norm").values()) == {"holds"}
    assert set(judged({}, "linearized").values()) == {"not run"}
    for variant, verdict in (
        ("linearized", "depends on the run"),
        ("hard-cap", "depends on the reading"),
        ("column-norm", "differs"),
    ):
        expected = dict.fromkeys(["T2-5", "T2-7", "T2-9"], verdict)
        assert judged(moved, variant) == expected


def test_one_perturbed_run_like_the_papers_keeps_a_remark_on_one_rule_from_differing():
    symmetric = gaps(nodeelim.get("T2", 9, symmetry="full").table())
    case = {"domain": "T2", "degree": 9, "variant": "linearized"}
    study = pd.DataFrame(case | symmetric | {"nodes": [19, 20, 20]})
    lopsided = [nodeelim.Rule("T2", 9, [[0.5, 0.1]], [0.5])]
    assert verdicts(triangles.claims(lopsided, study))["T2-9"] == "depends on the run"


def test_a_rule_with_reflections_is_not_the_papers_rule_of_degree_7():
    """Twelve nodes with all six symmetries have the rotations too."""
    rule = nodeelim.get("T2", 6, symmetry="full")
    assert len(rule) == 12 and gaps(rule.table())["rotation_gap"] < 1e-14
    stored = [nodeelim.Rule("T2", 7, rule.nodes, rule.weights)]
    assert verdicts(triangles.claims(stored, STUDY.frame()))["T2-7"] == "differs"


def test_a_rule_with_rotations_alone_is_not_symmetric():
    found = gaps(nodeelim.get("T2", 7).table()) | {"nodes": 19}
    assert found["rotation_gap"] < 1e-14 and found["least_reflection_gap"] > 0.03
    study = pd.DataFrame([{"domain": "T2", "degree": 9, "variant": "linearized"} | found])
    lopsided = [nodeelim.Rule("T2", 9, [[0.5, 0.1]], [0.5])]
    assert verdicts(triangles.claims(lopsided, study))["T2-9"] == "differs"


def test_without_stored_results_only_the_printed_tables_are_judged():
    errors = ERRORS.frame().eval("error = relative")
    found = judge_claims([], REPLICATED.frame(), STUDY.frame(), errors).set_index("id")
    unjudged = found.drop(["n_tp", "n_opt", "i_opt", "square", "further-monomials"])
    unjudged = unjudged.drop([claim.id for claim in literature.claims()])
    assert len(unjudged) == 12 and set(unjudged.verdict) == set(unjudged.ours) == {"not run"}
    assert found.index[found.subject == "algorithm"].equals(unjudged.index)


def logged(iterations, monomial_iterations):
    log = {"iterations": iterations, "monomial_iterations": monomial_iterations}
    return nodeelim.Rule("T2", 20, [[0.5, 0.2]], [0.5], {"method": "paper", "removals": log})


FEW, MANY = [2] * 9 + [5], [4] * 9 + [11]


@pytest.mark.parametrize(
    ("ours", "theirs", "elsewhere", "verdict"),
    [
        (FEW, MANY, FEW, "holds"),
        (FEW, FEW, MANY, "depends on the run"),
        (MANY, FEW, MANY, "depends on the reading"),
        (MANY, MANY, FEW, "depends on the run"),
        (MANY, MANY, MANY, "differs"),
    ],
)
def test_iteration_claims(ours, theirs, elsewhere, verdict):
    run = {"variant": "linearized", "iterations": elsewhere, "monomial_iterations": elsewhere}
    study = pd.DataFrame([run])
    assert set(verdicts(corrector.claims([logged(ours, theirs)], study)).values()) == {verdict}


@pytest.mark.parametrize(("last", "holds"), [(2, False), (3, True), (7, True), (8, False)])
def test_the_late_median_must_lie_within_the_published_range(last, holds):
    log = [2] * 9 + [last]
    found = verdicts(corrector.claims([logged(log, log)], STUDY.frame()))
    assert found["iterations-late"] == ("holds" if holds else "differs")


@pytest.mark.parametrize(
    ("variant", "logs", "verdict"),
    [
        ("linearized", [MANY, FEW, MANY], "differs"),
        ("linearized", [MANY, FEW, FEW], "depends on the run"),
        ("hard-cap", [MANY, FEW, MANY], "differs"),
        ("hard-cap", [MANY, FEW, FEW], "depends on the reading"),
    ],
)
def test_a_statement_on_all_solves_is_not_rescued_by_one_lucky_run(variant, logs, verdict):
    study = pd.DataFrame({"iterations": logs, "monomial_iterations": logs, "variant": variant})
    found = list(corrector.claims([logged([2] * 30 + [11], MANY)], study))[-1]
    assert (found.verdict, found.value) == (verdict, 1 / 31)
    assert found.sensitive_to == "up to 5% take more"


def test_a_run_of_two_removals_says_nothing_about_rare_long_solves():
    study = pd.DataFrame({"iterations": [MANY, [2, 3], FEW[1:]], "variant": "linearized"})
    study["monomial_iterations"] = study.iterations
    found = list(corrector.claims([logged(MANY, MANY)], study))[-1]
    assert (found.verdict, found.starts_met, found.starts) == ("differs", 0, 1)


def test_iterations_by_size_and_stage():
    rows = iterations([logged([1, 2, 9] * 6 + [2, 6], FEW)]).to_numpy().tolist()
    assert rows[:2] == [
        ["up to 1000", "norm", "early", 18, 2, 67, 9],
        ["up to 1000", "norm", "late", 2, 4, 50, 6],
    ]


def synthetic_errors(factors, degrees):
    """Tensor errors fall as 1 / nodes, and each replicated rule saves a factor in nodes."""
    savings, rows = {"T2": 2, "T3": 3, "T4": 4, "T2xT2": 20}, []
    for (domain, saving), factor in zip(savings.items(), factors, strict=True):
        for p in degrees:
            case = {"domain": domain, "degree": p}
            rows.append(case | {"rule": "tensor", "nodes": 60**p, "relative": 60.0**-p})
            rows.append(
                case
                | {"rule": "replicated", "nodes": 60**p // saving, "relative": factor * 60.0**-p}
            )
    return pd.DataFrame(rows).eval("error = relative")


@pytest.mark.parametrize(
    ("factors", "degrees", "verdict"),
    [
        ((1, 1, 1, 1.5), range(1, 6), "holds"),
        ((5, 9, 20, 0.9), range(1, 6), "differs"),
        ((1, 1, 1, 9), (1, 2), "not run"),
    ],
)
def test_accuracy_claims(factors, degrees, verdict):
    assert set(verdicts(accuracy.claims(synthetic_errors(factors, degrees))).values()) == {verdict}


def test_one_inaccurate_simplex_refutes_the_statement_on_all_of_them():
    for factors in ((1, 1, 5, 2), (0.2, 1, 1, 2)):
        found = verdicts(accuracy.claims(synthetic_errors(factors, range(1, 6))))
        assert found["equal-degree-simplices"] == "differs"


def test_the_gain_that_grows_is_in_nodes_at_equal_error():
    rows = synthetic_errors((1, 1, 1, 2), range(1, 6))
    rows.loc[rows.domain == "T4", "error"] **= 0.5  # it falls more slowly, so savings buy less
    (claim,) = (claim for claim in accuracy.claims(rows) if claim.id == "dimension")
    assert (claim.verdict, claim.ours) == ("holds", "factors of 2.00, 3.00, 4.00 from T2 to T4")
