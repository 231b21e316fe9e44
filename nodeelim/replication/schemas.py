"""The columns of the CSV files that record a computation. Those of derived results are in
`results.py`."""

from nodeelim.common.frames import COUNT, FLAG, OPTIONAL_COUNT, TEXT, Schema, number
from nodeelim.replication.integrands import BUILT_IN

CASE = ["domain", "degree"]  # the columns on which frames are joined
CASE_COLUMNS = {"domain": TEXT, "degree": COUNT}
NOT_RUN = "not run"  # printed wherever there is no data
GAPS = ("radon_gap", "rotation_gap", "least_reflection_gap", "reflection_gap")

PRINTED = Schema(**CASE_COLUMNS, n_tp=COUNT, n_opt=COUNT, i_opt=number(".2f"))
PROOFS = Schema(
    **CASE_COLUMNS, nodes=COUNT, proved=FLAG, radius=number(), symmetry=TEXT,
    equations=OPTIONAL_COUNT, reason=TEXT,
)  # fmt: skip
KEYED_PROOFS = Schema(**PROOFS.columns, key=TEXT)
AUTHORS = Schema(
    **CASE_COLUMNS, nodes=COUNT, residual=number(".1e"), positive=FLAG, interior=FLAG, proved=FLAG,
    radius=number(), reason=TEXT, errors_key=TEXT,
    **{f"{name}_{error}": number() for name in BUILT_IN for error in ("absolute", "relative")},
    sha256=TEXT, source=TEXT,
)  # fmt: skip
#: The columns of iterations hold one count for each removal, with spaces between them.
STUDY = Schema(
    **CASE_COLUMNS, start=COUNT, moved=number(".1e"), variant=TEXT, n_opt=COUNT, nodes=COUNT,
    solves=COUNT, failed_solves=COUNT, iterations=TEXT, monomial_iterations=TEXT,
    **dict.fromkeys(GAPS, number(".1e")),
)  # fmt: skip
PRINTED_RUNS = Schema(**CASE_COLUMNS, start=COUNT, nodes=COUNT, failed_solves=COUNT)
REPLAYS = Schema(
    **CASE_COLUMNS, start=COUNT, removals=COUNT, confirmed=COUNT, outcome=TEXT, gap=number(".1e"),
    remark=TEXT,
)  # fmt: skip
ROUNDING_RUNS = Schema(seed=COUNT, **CASE_COLUMNS, nodes=COUNT)
SEEDS = Schema(**ROUNDING_RUNS.columns, key=TEXT)
