"""The target `comparison`: criteria and penalties on more cells, from one start each."""

COMPARED = {"comparison": plan.scope["comparison"], "comparison_wide": SETTINGS["wide_comparison"]}


rule comparison:
    input:
        TABLES + "comparison_wide.tex",
        FIGURES + "comparison_wide.pdf",
    localrule: True


rule comparison_case:
    input:
        **step("compare_criteria"),
    output:
        LOGS + "comparison/{domain}/{degree}.csv",
    params:
        SETTINGS["seed"],
    log:
        LOGS + "comparison/{domain}/{degree}.log",
    shell:
        RUN + "{wildcards.domain} {wildcards.degree} {params}" + TO_LOG


rule comparison_rows:
    input:
        **step("join_rows"),
        cases=lambda w: [f"{LOGS}comparison/{d}/{p}.csv" for d, p in cells_of(COMPARED[w.comparison])],
    output:
        RESULTS + "{comparison}.csv",
    log:
        LOGS + "{comparison}.log",
    localrule: True
    shell:
        RUN + "{input.cases:q}" + TO_LOG


rule comparison_table:
    input:
        RESULTS + "{comparison}.csv",
        **step("write_tables"),
    output:
        TABLES + "{comparison}.tex",
    log:
        LOGS + "tables/{comparison}.log",
    localrule: True
    shell:
        RUN + "{RESULTS:q}" + TO_LOG


rule plot_comparison:
    input:
        **step("plot_comparison"),
        data=RESULTS + "{comparison}.csv",
    output:
        FIGURES + "{comparison}.pdf",
        FIGURES + "{comparison}.png",
    log:
        LOGS + "figures/{comparison}.log",
    shell:
        RUN + "{input.data:q}" + TO_LOG
