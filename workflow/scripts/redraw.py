"""Every table and figure, and the PDF, from the results as they stand."""

from pathlib import Path

from job import snakemake, tell

from nodeelim.common.errors import InputError
from nodeelim.common.files import checksum, read_json, write_atomically
from nodeelim.replication.contents import Contents
from nodeelim.replication.figures.rendering import Picture
from nodeelim.replication.manifest import FORMAT
from nodeelim.replication.schemas import read_all
from nodeelim.replication.typesetting.files import typeset
from nodeelim.replication.typesetting.report import compile_report

root = Path(snakemake.params.root)
results = root / "results"
manifest = read_json(path) if (path := results / "manifest.json").is_file() else {}
if manifest.get("format") != FORMAT:
    raise InputError(f"{results} has no run of this release; first run without the target figures")
contents = Contents(manifest["settings"], results)

data = read_all(contents.typeset_data, results)
for folder in ("paper/tables", "figures"):
    (root / folder).mkdir(parents=True, exist_ok=True)
for name in contents.tables:
    write_atomically(root / f"paper/tables/{name}.tex", typeset(name, data, contents.settings))
for name, (module, sources, arguments) in contents.figures.items():
    picture = Picture(module, (results / source for source in sources), arguments)
    picture.save(root / f"figures/{name}.{kind}" for kind in ("pdf", "png"))
if snakemake.params.has_tex:
    parts = [root / name for name in contents.report_parts()]
    compile_report(Path("paper/report.tex"), parts, root / "paper/report.pdf")

drawn = [name for name in contents.made_files() if not name.startswith("results/")]
changed = [name for name in drawn if checksum(root / name) != manifest["checksums"].get(name)]
tell(f"Redrew {len(contents.figures)} figures and {len(contents.tables)} tables from {results}.")
if changed:
    tell(f"Unlike the manifest, until a whole run renews it: {', '.join(changed)}.")
