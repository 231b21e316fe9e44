"""The names of a run's rules and cached files, relative to its folder results/."""

from pathlib import Path

from nodeelim.replication.cases import Case

# The folders of rules.
SOLVER = "rules"  # by our solver
REPLICATION = "replication"  # by the paper's method
PERTURBED = "perturbed"  # the one rule from a perturbed start that the report draws

INDEX_FILE = f"{REPLICATION}/cache.csv"
AS_PRINTED_FILE = f"{REPLICATION}/as_printed.csv"
ROUNDING_FILE = f"{REPLICATION}/rounding.csv"
SEEDS_FILE = "seeds.csv"
AUTHORS_FILE = f"{REPLICATION}/authors.csv"
REPLICATED_PROOFS_FILE = f"{REPLICATION}/proofs.csv"
OWN_VARIANTS = "own_variants"  # the file stem of the data, table and figure of a user's variants


def rule_file(folder: str, case: Case) -> str:
    return f"{folder}/{case[0]}/{case[1]}.json"


def trail_files(case: Case) -> list[str]:
    """The log of a replicated rule's removals, and its waypoints."""
    return [f"{REPLICATION}/trails/{case[0]}/{case[1]}.{suffix}" for suffix in ("csv", "npz")]


def study_file(case: Case) -> str:
    """The runs of the variants on one case."""
    return f"{REPLICATION}/variants/{case[0]}/{case[1]}.csv"


def case_of(name: str | Path) -> Case:
    """The case of a name that ends in <domain>/<degree>, with or without a suffix."""
    return Path(name).parent.name, int(Path(name).stem)
