"""Whether a run with other bytes than the committed one still bears that one out."""

from collections.abc import Iterator

import pandas as pd

#: By how much a total of nodes may move: a share of it, and at least so many nodes.
RUN_ALLOWANCE = 0.005, 2  # about as far as seeds move the total of the run's rules
REBUILT_ALLOWANCE = 0.01, 4  # rounding moves each small rule by a node or two


def judgement(
    valid: list[bool],
    proved: pd.Series,
    counts: pd.DataFrame,
    rebuilt: pd.DataFrame,
    verdicts: pd.DataFrame,
    is_stale: bool,
) -> Iterator[str]:
    """The answer, and then a line for each test.

    `counts`, `rebuilt` and `verdicts` are rows of counts.csv, replicated.csv and claims.csv, with
    the committed columns as <name>_was.
    """
    shared = counts.dropna(subset="n_elim_was")
    if shared.empty:
        yield "The run shares no case with the committed results, so it cannot be judged."
        return
    same_verdict = (verdicts.verdict == verdicts.verdict_was).fillna(False)
    provable = rebuilt[rebuilt.proved_was == "yes"]
    all_proofs = pd.concat([proved, provable.proved])
    proofs_text = f"{all_proofs.sum()} of {len(all_proofs)} are proved"
    if left_out := len(rebuilt) - len(provable):
        proofs_text += f", leaving out {left_out} whose committed rule has no proof"
    tests = [
        (all(valid), f"{sum(valid)} of {len(valid)} rules are valid"),
        (all_proofs.all(), proofs_text),
        _total("the run's rules", shared.n_elim, shared.n_elim_was, RUN_ALLOWANCE),
        (not is_stale, "the stored results must belong to this code"),
        (same_verdict.all(), f"{same_verdict.sum()} of {len(same_verdict)} verdicts are the same"),
    ]
    if len(rebuilt):
        tests.append(
            _total("the rebuilt rules", rebuilt.nodes, rebuilt.nodes_was, REBUILT_ALLOWANCE)
        )
    if all(passed for passed, _ in tests):
        yield "The run bears the committed results out:"
    else:
        yield "The run does NOT bear the committed results out:"
    for passed, text in tests:
        yield f"  {'ok    ' if passed else 'FAILED'}  {text}"


def _total(
    title: str, now: pd.Series, was: pd.Series, allowance: tuple[float, int]
) -> tuple[bool, str]:
    share, least = allowance
    bound = max(int(share * was.sum()), least)
    text = f"{title} have {now.sum()} nodes against {was.sum()}, and may differ by {bound}"
    return abs(now.sum() - was.sum()) <= bound, text
