"""Random digit errors in many rules: never a pass, never a wrong culprit, and mostly located."""

import numpy as np
import pytest

import nodeelim
from nodeelim.domains import as_domain


def gauss(name, degree):
    nodes, weights = as_domain(name).product_rule(degree)
    return nodeelim.Rule(name, degree, nodes, weights)


def tables():
    """Rows of texts, on several cells, with and without repeated literals."""
    rules = [
        (nodeelim.get("T2", 5), "unit"),
        (nodeelim.get("T2", 2), "unit"),
        (nodeelim.get("T2", 7), "equilateral"),
        (nodeelim.get("T2", 12), "paper"),
        (nodeelim.get("T3", 5), "unit"),
        (nodeelim.get("T3", 6), "biunit"),
        (nodeelim.get("C2", 7), "biunit"),
        (nodeelim.get("prism", 4), "gmsh"),
        (nodeelim.get("pyramid", 4), "unit"),
        (nodeelim.get("disk", 6), "paper"),
        (gauss("C1", 13), "biunit"),
        (gauss("C2", 5), "biunit"),
    ]
    found = [(np.column_stack(rule.on_cell(cell)), rule.degree) for rule, cell in rules]
    radon = rules[0][0]
    found.append((np.column_stack([2 * radon.weights, radon.region.barycentric(radon.nodes)]), 5))
    return [
        ([[f"{x:.15f}".replace("-0.000000000000000", "0.0") for x in row] for row in table], p)
        for table, p in found
    ]


def mistype(text, rng):
    while True:
        place = text.index(".") + int(rng.integers(1, 11))
        if rng.random() < 0.5:
            wrong = text[:place] + str(rng.integers(10)) + text[place + 1 :]
        else:
            wrong = text[:place] + text[place + 1] + text[place] + text[place + 2 :]
        if wrong != text:
            return wrong


def trials(count, seed):
    rng = np.random.default_rng(seed)
    for rows, degree in tables():
        literals = sorted(
            {text.lstrip("-") for row in rows for text in row} - {"0.0", "0." + "0" * 15}
        )
        for _ in range(count):
            right = str(rng.choice(literals))
            wrong = mistype(right, rng)
            places = [
                (i, j)
                for i, row in enumerate(rows)
                for j, x in enumerate(row)
                if x.lstrip("-") == right
            ]
            if rng.random() < 0.5:
                places = [places[rng.integers(len(places))]]
            typed = [list(row) for row in rows]
            for i, j in places:
                typed[i][j] = typed[i][j].replace(right, wrong)
            text = "".join(" ".join(row) + "\n" for row in typed)
            yield text, degree, wrong, right, sorted({i + 1 for i, _ in places})


def test_random_typos_never_pass_and_are_located(tmp_path):
    located = []
    for number, (text, degree, wrong, right, lines) in enumerate(trials(8, seed=0)):
        (tmp_path / "rule.txt").write_text(text)
        try:
            report = nodeelim.verify(tmp_path / "rule.txt", degree=degree if number % 2 else None)
        except nodeelim.InputError:
            located.append(False)
            continue
        assert not report.ok and not report.valid, text
        located.append(report.repair is not None)
        if report.repair is not None:
            assert (report.repair["wrong"].lstrip("-"), report.repair["lines"]) == (wrong, lines), (
                text
            )
            assert abs(float(report.repair["right"])) == pytest.approx(float(right), abs=1e-12)
            assert report.repair["degree"] == degree
    assert len(located) > 100 and np.mean(located) >= 0.9


@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("-1 1\n1 1\n", 1),
        ("0.25 0.5\n0.75 0.5\n", 1),
        ("0 1/6\n1/2 2/3\n1 1/6\n", 3),
        ("0.25 0.25 0.25\n0.25 0.75 0.25\n0.75 0.25 0.25\n0.75 0.75 0.25\n", 1),
    ],
)
def test_a_plain_rule_of_low_degree_is_not_blamed_for_not_being_gauss(tmp_path, text, degree):
    (tmp_path / "rule.txt").write_text(text)
    report = nodeelim.verify(
        tmp_path / "rule.txt", weight="last", domain=f"C{len(text.split(chr(10))[0].split()) - 1}"
    )
    assert (report.degree, report.repair) == (degree, None)
    assert {finding.kind for finding in report.findings} <= {"on-face"}


def test_a_typo_in_the_parameter_of_an_orbit(tmp_path):
    rows = (
        "S3 0.225\nS21 0.101286507323456 0.125939180544827\nS21 0.470142604105115 0.132394152788506"
    )
    (tmp_path / "rule.txt").write_text(rows + "\n")
    repair = nodeelim.verify(tmp_path / "rule.txt").repair
    assert (repair["right"], repair["lines"], repair["degree"]) == ("0.470142064105115", [3], 5)


def test_two_gross_typos_never_pass(tmp_path):
    table = nodeelim.get("T2", 5).table()
    table[[1, 4], [0, 1]] += 0.004
    np.savetxt(tmp_path / "rule.txt", table)
    report = nodeelim.verify(tmp_path / "rule.txt")
    assert ([finding.kind for finding in report.findings], report.repair) == (["degree-zero"], None)
