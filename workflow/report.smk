"""Tables, figures and the PDF."""


rule table:
    input:
        code=code("tables"),
        data=in_results(CONTENTS.typeset_data.values()),
    output:
        tables=[f"{TABLES}/{name}.tex" for name in CONTENTS.tables if name != "numbers"],
    params:
        settings=CONTENTS.settings,
    log:
        f"{LOGS}/tables.log",
    localrule: True
    script:
        "scripts/tables.py"


use rule table as numbers with:
    output:
        tables=[f"{TABLES}/numbers.tex"],
    log:
        f"{LOGS}/numbers.log",


rule plot_errors:
    input:
        code=figure_code("errors"),
        sources=[f"{RESULTS}/{{errors}}.csv"],
    output:
        pdf=f"{FIGURES}/{{errors}}_{{domain}}.pdf",
        png=shown(f"{FIGURES}/{{errors}}_{{domain}}.png", "errors", "Figures", "{errors} on {domain}"),
    params:
        module="errors",
        arguments=lambda w: [w.domain, maker_of(SETTINGS)],
    log:
        f"{LOGS}/figures/{{errors}}_{{domain}}.log",
    script:
        "scripts/plot.py"


for name, drawing in CONTENTS.figures.items():
    if drawing.module not in ("errors", "comparison"):  # those have rules with wildcards

        rule:
            name:
                f"plot_{name}"
            input:
                code=figure_code(drawing.module),
                sources=in_results(drawing.sources),
            output:
                pdf=f"{FIGURES}/{name}.pdf",
                png=shown(f"{FIGURES}/{name}.png", name, "Figures", name),
            params:
                module=drawing.module,
                arguments=drawing.arguments,
            log:
                f"{LOGS}/figures/{name}.log",
            script:
                "scripts/plot.py"


rule pdf_report:
    input:
        code=code("report"),
        source="paper/report.tex",
        parts=[f"{OUT}{name}" for name in CONTENTS.report_parts()],
    output:
        pdf=f"{OUT}paper/report.pdf",
    log:
        f"{LOGS}/report.log",
    script:
        "scripts/report.py"


# It names no input, since Snakemake would then bring the results up to date first.
rule figures:
    params:
        root=lambda w: OUT,
        has_tex=plan.has_tex,
    log:
        f"{LOGS}/redraw.log",
    localrule: True
    script:
        "scripts/redraw.py"
