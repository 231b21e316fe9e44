"""Sphinx's settings. The source folder is the project's root, so links work as they do in git."""

import contextlib
import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

import nodeelim
from nodeelim.catalog.page import domain_pages

DOCS = Path(__file__).parent
PAGES = (
    "docs/using", "docs/examples", "docs/building", "docs/shape-files", "docs/verify",
    "docs/catalog", "docs/reference", "docs/workflow", "docs/extending", "docs/paper-map",
    "docs/performance", "docs/glossary", "docs/method", "docs/ablation", "docs/upgrading",
    "CHANGELOG", "CONTRIBUTING",
)  # fmt: skip

project, release, html_title = "nodeelim", nodeelim.__version__, f"nodeelim {nodeelim.__version__}"
root_doc, html_theme = "README", "furo"
include_patterns = ["*.md", "docs/**", "nodeelim/catalog/data/README.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
html_show_copyright = html_copy_source = smartquotes = False
myst_enable_extensions, myst_fence_as_directive = ["dollarmath"], ["math"]
myst_heading_anchors = 3
html_math_renderer = "mathml"  # which browsers show by themselves; MathJax needs the network
html_static_path, html_css_files = ["site.css"], ["site.css"]
autodoc_typehints, autodoc_member_order, default_role = "none", "bysource", "literal"
numpydoc_show_class_members = False
# Every parameter is described, in its order; so is the result; and there is an example.
numpydoc_validation_checks = {"GL08", "PR01", "PR02", "PR03", "PR07", "RT01", "EX01"}


def _write_catalogue() -> list[str]:
    folder = DOCS / "catalog"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    names = []
    for name, text, figure in domain_pages():
        (folder / f"{name}.md").write_text(text)
        figure.savefig(folder / f"{name}.png", dpi=120)
        names.append(f"catalog/{name}")
    return names


def _draw_missing_pictures() -> None:
    for code in re.findall(r"```python\n(.*?)```", (DOCS / "examples.md").read_text(), re.DOTALL):
        (name,) = re.findall(r'savefig\("(.*?)"', code)
        if not (DOCS / "images" / name).exists():
            with contextlib.chdir(DOCS / "images"):
                exec(code, {})


def _write_mathml(writer: Any, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    mathml = tex2mathml(node.astext(), as_block=is_block)
    # Browsers would space the bars of |f| and a slash as they space a plus.
    writer.body.append(re.sub(r"<mo([^>]*>[|/]<)", r'<mo lspace="0" rspace="0"\1', mathml))
    raise nodes.SkipNode


def _refuse_remote_files(folder: Path) -> None:
    remote = re.compile(r'<(?:script|link|img)\b[^>]*(?:src|href)="((?:https?:)?//[^"]*)')
    for page in folder.rglob("*.html"):
        if found := remote.search(page.read_text(encoding="utf-8")):
            raise RuntimeError(f"{page} loads {found[1]}, but the site must work offline")


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    _draw_missing_pictures()
    domains = _write_catalogue()

    def add_contents(_: Any, page: str, source: list[str]) -> None:
        """Not in the files, where readers outside Sphinx would see the directives."""
        if page == root_doc:
            source[0] += "\n".join(["\n```{toctree}", ":hidden:", *PAGES, "```"])
        elif page == "docs/catalog":
            survey = "The survey </nodeelim/catalog/data/README>"
            source[0] += "\n".join(["\n```{toctree}", ":maxdepth: 1", *domains, survey, "```"])

    def add_index(*_: Any) -> None:
        shutil.copy(Path(app.outdir) / "README.html", Path(app.outdir) / "index.html")

    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)
    app.connect("build-finished", lambda *_: _refuse_remote_files(Path(app.outdir)))
