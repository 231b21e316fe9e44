"""Verdicts follow the data: each can go either way."""

import pytest
from nodeelim.replication.tables import claims_table, count_table
from truth import assert_exact

import nodeelim
from nodeelim.replication.claims import accuracy, algorithm, printed, triangles


def verdicts(claims):
    return {claim.id: claim.verdict for claim in claims}


def test_the_printed_tables():
    claims = {claim.id: claim for claim in printed.claims([nodeelim.get("T2", 5)])}
    assert [claims[k].verdict for k in ("n_tp", "n_opt", "i_opt")] == ["holds", "holds", "differs"]
    assert claims["i_opt"].ours.startswith("35 agree")
    assert claims["square"].ours == "T2 p=5, T2 p=7, T3 p=5"


def test_triangle_claims():
    radon = triangles.radon_rule()
    assert_exact(nodeelim.Rule("T2", 5, radon[:, :2], radon[:, 2]))
    symmetric = nodeelim.build("T2", 9, symmetry="full")

    def moved(rule, shift):
        return nodeelim.Rule("T2", rule.degree, rule.nodes + shift, rule.weights, rule.provenance)

    rules = [nodeelim.build("T2", 5), nodeelim.build("T2", 7, symmetry="C3"), symmetric]
    assert set(verdicts(triangles.claims(rules, symmetric)).values()) == {"holds"}
    found = verdicts(triangles.claims([moved(rule, 1e-4) for rule in rules], symmetric))
    assert [name for name, verdict in found.items() if verdict == "holds"] == ["T2-9-fast"]


@pytest.mark.parametrize(
    ("nodes", "iterations", "verdict"), [(9, "3 3", "holds"), (10, "9 3", "differs")]
)
def test_algorithm_claims(nodes, iterations, verdict):
    rival = {"nodes": "10", "failed_solves": "10"}
    ours = dict.fromkeys(rival, str(nodes)) | dict.fromkeys(
        ["early_iterations", "late_iterations"], iterations
    )
    rows = [ours | {"variant": "linearized"}]
    rows += [rival | {"variant": name} for name in ("column-norm", "linearized-no-penalty")]
    assert set(verdicts(algorithm.claims(rows)).values()) == {verdict}


def error_rows(factors, degrees):
    """Tensor errors fall as 1 / nodes, and each eliminated rule saves a factor d in nodes."""
    rows = []
    for (domain, dim), factor in zip(
        {"T2": 2, "T3": 3, "T4": 4, "T2xT2": 20}.items(), factors, strict=True
    ):
        for p in degrees:
            cell = {"domain": domain, "degree": p}
            rows.append(cell | {"rule": "tensor", "nodes": 50**p, "relative": 50.0**-p})
            rows.append(
                cell | {"rule": "eliminated", "nodes": 50**p / dim, "relative": factor * 50.0**-p}
            )
    return rows


@pytest.mark.parametrize(
    ("factors", "degrees", "verdict"),
    [
        ((1, 1, 1, 9), range(1, 6), "holds"),
        ((5, 9, 20, 1), range(1, 6), "differs"),
        ((1, 1, 1, 9), (1, 2), "not checked"),
    ],
)
def test_accuracy_claims(factors, degrees, verdict):
    assert set(verdicts(accuracy.claims(error_rows(factors, degrees))).values()) == {verdict}


def test_a_table_has_a_row_for_each_source_and_marks_symmetry():
    row = {"degree": "5", "n_tp": "81", "n_opt": "26", "n_elim": "25", "symmetry": "C4"}
    table = count_table([row | {"published": "26", "catalog": "24", "catalog_symmetry": "none"}])
    for line in (
        r"published & 26 \\",
        r"this run & 25\rlap{$^*$} \\",
        r"catalogue & 24 \\",
        "& 1.04",
    ):
        assert line in table


def test_text_stays_text_in_latex():
    row = dict.fromkeys(
        ["claim", "published", "ours", "verdict", "reason"], r"\input{x} 5% a_b & $"
    )
    assert claims_table([row]).count(r"\textbackslash{}input\{x\} 5\% a\_b \& \$") == 5
