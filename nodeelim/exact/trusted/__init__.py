"""The trusted core of the prover. docs/verify.md lists the other code that a proof relies on.

`theorem.enclose_exact_rule` takes a `Proposition` and a `Guess`. Every part of the guess is
checked, so a bad one can make the proof fail but cannot make it wrong. `distance.radius` then
bounds the distance from the exact rule to given numbers. The report gives the argument.
"""


class NotProvedError(Exception):
    """A hypothesis of the theorem could not be verified. That says nothing about existence."""


def require(holds: object, otherwise: str) -> None:
    """Raise NotProvedError unless a hypothesis holds. A comparison of Arb's balls is true only if
    it holds for all their points."""
    if not holds:
        raise NotProvedError(otherwise)
