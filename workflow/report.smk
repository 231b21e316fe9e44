"""Tables, figures and the PDF."""


rule table:
    input:
        data("counts", "proofs", "replicated", "claims", "findings", "iterations"),
        STORED_FILES,
        **step("write_tables"),
    output:
        [f"{TABLES}{name}.tex" for name in CONTENTS.tables if name != "numbers"],
    log:
        LOGS + "tables.log",
    localrule: True
    shell:
        RUN + "{RESULTS:q}" + TO_LOG


rule numbers:
    input:
        data(*(name for name in DATA if name != "errors")),
        **step("write_numbers"),
    output:
        TABLES + "numbers.tex",
    params:
        lambda w: json.dumps(plan.recorded),
    log:
        LOGS + "numbers.log",
    localrule: True
    shell:
        RUN + "{RESULTS:q} {params:q}" + TO_LOG


rule plot_errors:
    input:
        data("errors"),
        **step("plot_errors"),
    output:
        FIGURES + "errors_{domain}.pdf",
        shown(FIGURES + "errors_{domain}.png", "errors", "Figures", "errors on {domain}"),
    log:
        LOGS + "figures/errors_{domain}.log",
    shell:
        RUN + "{RESULTS:q} {wildcards.domain}" + TO_LOG


rule plot_triangles:
    input:
        **step("plot_triangles"),
        rules=[RESULTS + name for name in CONTENTS.drawn_triangles(plan.stored_cells)],
    output:
        FIGURES + "triangles.pdf",
        shown(FIGURES + "triangles.png", "triangles", "Figures", "nodes on the triangle"),
    log:
        LOGS + "figures/triangles.log",
    shell:
        RUN + "{input.rules:q}" + TO_LOG


rule plot_scheme:
    input:
        **step("plot_scheme"),
    output:
        FIGURES + "scheme.pdf",
        shown(FIGURES + "scheme.png", "scheme", "Figures", "construction scheme"),
    log:
        LOGS + "figures/scheme.log",
    shell:
        RUN + TO_LOG


rule plot_records:
    input:
        data("records"),
        **step("plot_records"),
    output:
        FIGURES + "records.pdf",
        shown(FIGURES + "records.png", "records", "Figures", "the catalogue"),
    log:
        LOGS + "figures/records.log",
    shell:
        RUN + "{RESULTS:q}" + TO_LOG


rule pdf_report:
    input:
        **step("compile_report"),
        source="paper/report.tex",
        parts=[name for name in MADE if name.endswith((".tex", ".pdf"))],
    output:
        OUT + "paper/report.pdf",
    log:
        LOGS + "report.log",
    shell:
        RUN + "{input.source} {input.parts:q}" + TO_LOG
