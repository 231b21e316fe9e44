"""From the rules, and from those that the replication has stored, to the CSV files."""

REBUILT_RULES = [rule_file(STORED, c) for c in design.REBUILT_CASES if c in CONTENTS.stored_cases]


if OUT and STORED_FILES:

    rule copy_stored:
        input:
            code=code("copy_stored"),
            stored=[f"results/{name}" for name in CONTENTS.stored_files],
        output:
            copies=STORED_FILES,
        log:
            f"{LOGS}/stored.log",
        localrule: True
        script:
            "scripts/copy_stored.py"


rule replicated:
    input:
        code=code("replicated"),
        rules=STORED_RULES,
        proofs=stored(PROOFS),
    output:
        csv=f"{RESULTS}/replicated.csv",
    params:
        cases=CONTENTS.stored_cases,
    log:
        f"{LOGS}/replicated.log",
    script:
        "scripts/replicated.py"


rule rebuilt:
    input:
        code=code("rebuilt"),
        rules=[f"results/{name}" for name in CONTENTS.stored_rules],
        made=stored(MADE),
    output:
        csv=f"{RESULTS}/rebuilt.csv",
    params:
        names=REBUILT_RULES,
        arithmetic=plan.arithmetic.key,
    log:
        f"{LOGS}/rebuilt.log",
    priority: 10**6  # fills the core that is idle while the solver is compiled
    script:
        "scripts/rebuilt.py"


rule records:
    input:
        code=code("records"),
    output:
        csv=f"{RESULTS}/records.csv",
    log:
        f"{LOGS}/records.log",
    localrule: True
    script:
        "scripts/records.py"


rule counts:
    input:
        code=code("counts"),
        rules=plan.rules("rules", CONTENTS.cases),
        replicated=rules.replicated.output.csv,
        records=rules.records.output.csv,
    output:
        csv=f"{RESULTS}/counts.csv",
    log:
        f"{LOGS}/counts.log",
    localrule: True
    script:
        "scripts/counts.py"


rule errors:
    input:
        code=code("errors"),
        rules=plan.rules("rules", CONTENTS.cases),
        stored=STORED_RULES,
        authors=stored(AUTHORS),
    output:
        csv=shown(f"{RESULTS}/{{errors}}.csv", "errors", "Data", "{errors}"),
    params:
        integrand=integrand_of,
        samples=SETTINGS["samples"],
        seed=SETTINGS["study_seed"],
    log:
        f"{LOGS}/{{errors}}.log",
    priority: 10**5
    script:
        "scripts/errors.py"


use rule errors as errors_plain with:
    input:
        code=code("errors"),
        rules=plan.rules("plain", plan.plain_cases()),
        stored=[],
        authors=[],
    output:
        csv=f"{RESULTS}/errors_plain.csv",
    params:
        integrand=design.PAPERS_INTEGRAND,
        samples=SETTINGS["samples"],
        seed=SETTINGS["study_seed"],
    log:
        f"{LOGS}/errors_plain.log",


rule accuracy:
    input:
        code=code("accuracy"),
        rules=STORED_RULES,
    output:
        blocks=f"{RESULTS}/blocks.csv",
        orientations=f"{RESULTS}/orientations.csv",
    params:
        samples=SETTINGS["samples"],
        seed=SETTINGS["study_seed"],
    log:
        f"{LOGS}/accuracy.log",
    priority: 10**6  # as `rebuilt`
    script:
        "scripts/accuracy.py"


rule iterations:
    input:
        code=code("iterations"),
        rules=STORED_RULES,
    output:
        csv=f"{RESULTS}/iterations.csv",
    log:
        f"{LOGS}/iterations.log",
    localrule: True
    script:
        "scripts/iterations.py"


rule claims:
    input:
        code=code("claims"),
        rules=STORED_RULES,
        study=in_results(CONTENTS.study_files),
        replicated=rules.replicated.output.csv,
        errors=f"{RESULTS}/errors.csv",
    output:
        csv=f"{RESULTS}/claims.csv",
    log:
        f"{LOGS}/claims.log",
    localrule: True
    script:
        "scripts/claims.py"


rule findings:
    input:
        code=code("findings"),
        study=in_results(CONTENTS.study_files),
        own_study=[f"{RESULTS}/{OWN_VARIANTS}.csv"] * bool(CONTENTS.own_variants),
        errors=[f"{RESULTS}/{errors_name(name)}.csv" for name in CONTENTS.integrands],
    output:
        csv=f"{RESULTS}/findings.csv",
    params:
        integrands=list(CONTENTS.integrands),
    log:
        f"{LOGS}/findings.log",
    localrule: True
    script:
        "scripts/findings.py"


rule manifest:
    input:
        code=code("manifest"),
        made=MADE_FILES,
        stored=STORED_FILES,
        kernels=[] if plan.from_catalog else KERNELS,
    output:
        json=f"{RESULTS}/manifest.json",
    params:
        root=lambda w: OUT,
        settings=CONTENTS.settings,
    log:
        f"{LOGS}/manifest.log",
    localrule: True
    script:
        "scripts/manifest.py"
