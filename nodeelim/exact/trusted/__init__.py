"""All that a proof rests on, besides Arb, IEEE arithmetic and the definitions of the domains.

Whatever is handed to `theorem.enclose_exact_rule` is a guess: a bad one makes the proof fail, and
cannot make it wrong. The report gives the argument.
"""


class NotProvedError(Exception):
    """A hypothesis of the theorem could not be verified. That says nothing about existence."""
