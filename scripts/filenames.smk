"""Functions that name the files of a rule. The Snakefile defines the names used here."""


def in_run(names):
    return [f"{OUT}{name}" for name in names]


def rule_files(folder, cases):
    return [f"{RESULTS}/{folder}/{domain}/{degree}.json" for domain, degree in cases]


def drawn_data(sources):
    return [] if plan.only_draws else plan.list_sources(sources)


def captioned(path, caption, category):
    """Mark an output for the HTML report."""
    return report(path, caption=f"paper/captions/{caption}.rst", category=category, labels={"name": Path(path).stem})


def figure_outputs(drawings):
    pictures = [captioned(f"{OUT}figures/{name}.png", d.module, "Figures") for name, d in drawings.items()]
    return pictures + in_run(figure_files(drawings, ["pdf"]))


def list_replays(wildcards):
    from nodeelim.replication.workflow.replay_jobs import list_segments  # it imports the solver

    segments = list_segments(Path("results"), CONTENTS.replicated_cases)
    return [f"{WORK}/replays/{domain}/{degree}/{start}.csv" for (domain, degree), start in segments]
