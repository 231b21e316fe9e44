"""The docs' examples run, and what they point at or quote exists."""

import ast
import re
import shlex
from pathlib import Path

import pytest

from nodeelim.catalog.page import page
from nodeelim.catalog.standings import cases_with, standings, tally
from nodeelim.common.records import read_rows

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "name", ["README.md", "docs/using.md", "docs/building.md", "docs/verify.md"]
)
def test_examples_run(name, cli):
    exec("\n".join(blocks(ROOT / name, "python")), {})
    lines = "".join(blocks(ROOT / name, "sh")).splitlines()
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("nodeelim ")]
    assert commands
    for command in commands:
        assert cli(*command[1:])[0] == 0, command


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", path.read_text())
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_map_of_the_paper_names_real_functions_tests_and_outputs():
    text = (ROOT / "docs/paper-map.md").read_text()
    references = re.findall(r"`([\w/]+\.py)::(\w+)`", text)
    assert len(references) > 40
    for file, name in references:
        (path,) = [
            p for folder in ("nodeelim", "tests", "") if (p := ROOT / folder / file).exists()
        ]
        assert re.search(rf"(def|class) {name}\b", path.read_text()), name
    for output in re.findall(r"`((?:results|figures|paper/tables)/[^`]*)`", text):
        assert (ROOT / output).exists(), output


def test_each_test_in_the_map_calls_the_function_beside_it():
    rows = [line.split("|") for line in (ROOT / "docs/paper-map.md").read_text().splitlines()]
    pairs = [(re.findall(r"::(\w+)", row[2]), row[3].strip(" `")) for row in rows[6:]]
    assert len(pairs) > 20
    for functions, test in pairs:
        file, name = test.split("::")
        source = (ROOT / "tests" / file).read_text()
        (body,) = [n for n in ast.parse(source).body if getattr(n, "name", "") == name]
        calls = [ast.unparse(n.func) for n in ast.walk(body) if isinstance(n, ast.Call)]
        assert set(functions) <= {call.rpartition(".")[2] for call in calls}, test


def test_the_catalogue_page_is_current():
    assert (ROOT / "docs/catalog.md").read_text() == page()


def test_the_readme_quotes_the_catalogues_standing():
    text = " ".join((ROOT / "README.md").read_text().split())
    rows, losses = standings(), []
    for symmetry in ("auto", "full"):
        counts = tally(cases_with(rows, symmetry, contested=True))
        assert f"below it in {counts[0]} of {sum(counts)}" in text
        losses.append(tally(cases_with(rows, symmetry))[2])
    assert "above it in {}, and with full symmetry in {}.".format(*losses) in text


def test_the_readme_quotes_the_committed_counts():
    text, rows = (ROOT / "README.md").read_text(), read_rows(ROOT / "results/counts.csv")
    for domain in ("T2", "T3", "T4", "T2xT2"):
        for column in ("published", "replicated", "n_elim", "catalog"):
            counts = [row[column] for row in rows if row["domain"] == domain and row[column]]
            assert f"| {' '.join(counts)} | {sum(map(int, counts))} |" in text
