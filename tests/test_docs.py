"""The docs' examples run, and what they point at or quote exists."""

import ast
import doctest
import re
import shlex
from operator import attrgetter
from pathlib import Path

import pandas as pd
import pytest
import yaml

import nodeelim
from nodeelim.catalog.page import domain_pages, page
from nodeelim.catalog.standings import cases_with, standings, tally
from nodeelim.replication.keys import seeds_key

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
README = " ".join((ROOT / "README.md").read_text().split())
PUBLIC = [
    *(name for name in nodeelim.__all__ if name != "study"),
    *(f"study.{name}" for name in nodeelim.study.__all__),
    *(f"Rule.{name}" for name in vars(nodeelim.Rule) if not name.startswith("_")),
]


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
    below, equal, above = tally(cases_with(standings(), "auto", contested=True))
    assert f"For {below + equal + above} pairs of a domain and a degree" in README
    assert f"than the best known rule in {below}, and more in {above}." in README


def test_the_readme_quotes_the_committed_results():
    counts = pd.read_csv(ROOT / "results/counts.csv")
    rows = {"published": "published", "method": "replicated", "searches": "catalog"}
    for label, column in rows.items():
        assert f"{label} | {counts[column].sum()} |" in README
    assert f"differ by up to {(counts.replicated - counts.published).abs().max()} nodes" in README
    claims = pd.read_csv(ROOT / "results/claims.csv")
    for subject, sentence, words in [
        ("algorithm", r"Of (\d+) statements.*?(\d+) hold and (\d+) dep", ("", "hold", "depend")),
        ("published text", r"Of (\d+) further.*?(\d+) contain", ("", "differ")),
    ]:
        verdicts = claims.verdict[claims.subject == subject]
        quoted = [int(number) for number in re.search(sentence, README).groups()]
        assert quoted == [verdicts.str.startswith(word).sum() for word in words]


def test_the_readme_quotes_the_spread_over_seeds_and_this_solver_measured_it():
    counts = pd.read_csv(ROOT / "results/counts.csv")
    others = pd.read_csv(ROOT / "results/seeds.csv")
    assert set(others.key) == {seeds_key(yaml.safe_load((ROOT / "config.yaml").read_text()))}
    runs = pd.concat([counts.assign(seed=0, nodes=counts.n_elim), others.merge(counts)])
    totals = runs.groupby("seed").nodes.sum()
    assert len(totals) == 5 and totals.idxmin() == 0
    assert f"median of five seeds | {totals.median():g} |" in README
    assert f"ranges from {totals.min()} to {totals.max()} over" in README
    assert f"For {runs.seed[runs.nodes > runs.published].nunique()} seeds" in README


def test_the_files_in_the_readmes_table_exist():
    names = re.findall(r"`((?:paper|figures)/[^`]*)`", README)
    assert len(names) > 3 and all((ROOT / name).exists() for name in names)


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == nodeelim.__version__


def test_a_domains_page_has_a_row_for_each_degree_that_get_serves():
    text = next(text for name, text, _ in domain_pages() if name == "T2")
    for degree in (7, 36, 84):
        for symmetry in ("auto", "full"):
            nodes = len(nodeelim.get("T2", degree, symmetry=symmetry))
            minimal = ", minimal" if nodes == 12 else ""
            assert f"| {degree} | {nodes}{minimal} |" in text


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_has_an_example_that_runs_and_is_in_the_reference(name, cli):
    parse, thing = doctest.DocTestParser().get_doctest, attrgetter(name)(nodeelim)
    example = parse(thing.__doc__, {"nodeelim": nodeelim}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
    listed = "Rule" if name.startswith("Rule.") else name
    assert f":: nodeelim.{listed}\n" in (ROOT / "docs/reference.md").read_text()


@pytest.mark.parametrize("number", range(5))
def test_each_worked_example_runs_alone_and_draws_the_picture_below_it(number, cli):
    path = ROOT / "docs/examples.md"
    exec(blocks(path, "python")[number], {})
    assert Path(re.findall(r"images/(.*png)", path.read_text())[number]).exists()
