"""From the rules, and from those that the replication has stored, to the CSV files."""

STORED_RULES = plan.rules(STORED, plan.stored_cells)


def data(*names):
    return [f"{RESULTS}{name}.csv" for name in names]


if OUT and STORED_FILES:

    rule copy_stored:
        input:
            [f"results/{name}" for name in plan.stored_files],
            **step("copy_stored"),
        output:
            STORED_FILES,
        log:
            LOGS + "stored.log",
        localrule: True
        shell:
            RUN + "{RESULTS:q}" + TO_LOG


rule replicated:
    input:
        STORED_FILES,
        **step("write_replicated"),
    output:
        data("replicated"),
    log:
        LOGS + "replicated.log",
    shell:
        RUN + TO_LOG


rule records:
    input:
        **step("write_records"),
    output:
        data("records"),
    log:
        LOGS + "records.log",
    localrule: True
    shell:
        RUN + TO_LOG


rule counts:
    input:
        data("replicated", "records"),
        **step("write_counts"),
        rules=plan.rules("rules", CONTENTS.cells),
    output:
        data("counts"),
    log:
        LOGS + "counts.log",
    localrule: True
    shell:
        RUN + "{input.rules:q}" + TO_LOG


rule errors:
    input:
        **step("write_errors"),
        rules=lambda w: (
            plan.rules("rules", CONTENTS.cells) + STORED_RULES
            if w.errors == "errors"
            else plan.rules("plain", plan.plain_cells())
        ),
    output:
        shown(RESULTS + "{errors,errors(_plain)?}.csv", "errors", "Data", "{errors}"),
    params:
        SETTINGS["samples"],
        SETTINGS["study_seed"],
    log:
        LOGS + "{errors}.log",
    priority: 10**5
    shell:
        RUN + "{params} {input.rules:q}" + TO_LOG


rule iterations:
    input:
        STORED_RULES,
        **step("write_iterations"),
    output:
        data("iterations"),
    log:
        LOGS + "iterations.log",
    localrule: True
    shell:
        RUN + TO_LOG


rule claims:
    input:
        STORED_FILES,
        data("replicated", "errors"),
        **step("write_claims"),
    output:
        data("claims"),
    log:
        LOGS + "claims.log",
    localrule: True
    shell:
        RUN + TO_LOG


rule findings:
    input:
        STORED_FILES,
        data("errors"),
        **step("write_findings"),
    output:
        data("findings"),
    log:
        LOGS + "findings.log",
    localrule: True
    shell:
        RUN + TO_LOG


rule manifest:
    input:
        MADE,
        STORED_FILES,
        **step("write_manifest"),
    output:
        RESULTS + "manifest.json",
    params:
        lambda w: json.dumps(plan.recorded),
    log:
        LOGS + "manifest.log",
    localrule: True
    shell:
        RUN + "{params:q}" + TO_LOG
