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
        (nodeelim.get("prism", 4, space="total"), "gmsh"),
        (nodeelim.get("pyramid", 4, space="total"), "unit"),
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


def verified(tmp_path, rows, **options):
    (tmp_path / "rule.txt").write_text("".join(" ".join(row) + "\n" for row in rows))
    return nodeelim.verify(tmp_path / "rule.txt", **options)


STRANG = [[1 / 3, 1 / 3, -27 / 96], [0.2, 0.2, 25 / 96], [0.6, 0.2, 25 / 96], [0.2, 0.6, 25 / 96]]


@pytest.mark.parametrize("weight", [1 / 6, 1 / 3])
@pytest.mark.parametrize("wrong", [(2 / 3, 2 / 3), (0.5, 0.45), (0.3, 0.05)])
def test_a_wrong_node_among_three_does_not_make_a_square(tmp_path, wrong, weight):
    rows = [
        [f"{x:.15f}" for x in (*node, weight)] for node in (wrong, (2 / 3, 1 / 6), (1 / 6, 2 / 3))
    ]
    report = verified(tmp_path, rows)
    assert (report.domain, report.repair["lines"], report.repair["degree"]) == ("T2", [1], 2)
    assert report.repair["right"] == "0.166666666666667 0.166666666666667"


def test_random_wrong_rows_never_pass_and_are_located(tmp_path):
    rng, located = np.random.default_rng(1), []
    strang = [[f"{x:.15f}" for x in row] for row in STRANG]
    for rows, degree in [*tables(), *[(strang, 3)] * 4]:
        for columns in (2, len(rows[0])) if len(rows[0]) > 2 else ():
            row, typed = int(rng.integers(len(rows))), [list(row) for row in rows]
            typed[row][:columns] = (
                f"{float(x) * rng.uniform(0.3, 0.9) + 0.01:.15f}" for x in rows[row][:columns]
            )
            try:
                report = verified(tmp_path, typed)
            except nodeelim.InputError:
                located.append(False)
                continue
            assert not report.ok, typed
            located.append(report.repair is not None)
            if report.repair is not None:
                assert (report.repair["lines"], report.repair["degree"]) == ([row + 1], degree), (
                    typed
                )
    assert len(located) > 30 and np.mean(located) >= 0.9


def test_a_number_borrowed_from_another_orbit_is_located(tmp_path):
    """In every orbit of a symmetric rule, each coordinate in turn is given another's value."""
    rule, tried = nodeelim.get("C2", 7, symmetry="full"), 0
    rows = [
        [f"{round(x, 13) + 0.0:.13f}" for x in row]
        for row in np.column_stack(rule.on_cell("biunit"))
    ]
    sizes = sorted({text.lstrip("-") for row in rows for text in row[:2] if float(text)})
    for weight, right in sorted({(r[2], x.lstrip("-")) for r in rows for x in r[:2] if float(x)}):
        for wrong in (size for size in sizes if size != right):
            typed = [
                [x.replace(right, wrong) if row[2] == weight else x for x in row] for row in rows
            ]
            repair, tried = verified(tmp_path, typed).repair, tried + 1
            assert (repair["wrong"], repair["degree"]) == (wrong, 7)
            assert float(repair["right"]) == pytest.approx(float(right), abs=2e-13)
    assert tried >= 6


def test_a_table_that_is_far_too_large_for_its_claimed_degree_gets_a_warning(tmp_path):
    corners = [
        (a * x, b * y) for x, y in ((0.3, 0.4), (0.9, 0.7)) for a in (-1, 1) for b in (-1, 1)
    ]
    rows = [[str(x), str(y), "0.5"] for x, y in corners]
    report = verified(tmp_path, rows, cell="biunit", degree=1)
    assert report.ok and "8 nodes are far more than degree 1 needs" in report.warnings[0]
    assert str(report).endswith("passes at degree 1, but see the warning")
    for rule in (gauss("C3", 9), nodeelim.get("T3", 8, symmetry="full"), nodeelim.get("T2", 3)):
        assert nodeelim.verify(rule.table(), degree=rule.degree).warnings == []
        assert nodeelim.verify(rule.table()).ok
