"""What a stored rule says of the run that made it."""

from nodeelim.common.errors import InputError
from nodeelim.rules.rule import Rule


def removals(rule: Rule) -> dict[str, list[int]]:
    """The log of a rule that the method paper made: lists with an entry for each removal."""
    if rule.provenance.get("method") != "paper" or "removals" not in rule.provenance:
        raise InputError(f"{rule!r} is stored as replicated, but has no log of the method paper")
    return dict(rule.provenance["removals"])
