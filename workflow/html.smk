"""The target `html_report`: Snakemake's own report, for readers without TeX."""

HTML_TABLES = ("counts", "claims", "findings")


for name in HTML_TABLES:

    rule:
        name:
            f"html_{name}"
        input:
            **step("write_html_table"),
            data=data(name),
        output:
            shown(f"{LOGS}html/{name}.html", name, "Tables", name),
        log:
            f"{LOGS}html/{name}.log",
        localrule: True
        shell:
            RUN + "{input.data:q}" + TO_LOG


rule html_report:
    input:
        sorted(map(str, Path("paper/captions").glob("*.rst"))),
        shown=[RESULTS + "manifest.json", *expand(LOGS + "html/{name}.html", name=HTML_TABLES)],
    output:
        RESULTS + "report.html",
    params:
        settings=[f"{key}={SETTINGS[key]}" for key in plan.recorded if key in SETTINGS],
    log:
        LOGS + "html_report.log",
    localrule: True
    shell:
        "({PYTHON:q} -m snakemake {input.shown:q} --nolock --report {log:q}.html --config {params.settings:q}"
        " && mv {log:q}.html {output:q})" + TO_LOG
