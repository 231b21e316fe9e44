"""The errors that nodeelim raises on purpose."""


class NodeElimError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(NodeElimError, ValueError):
    """A domain, degree, option or file cannot be used."""


class InputWarning(UserWarning):
    """A key or an option is not used."""


class MissingRuleError(NodeElimError, LookupError):
    """The catalogue holds no rule for the request."""


class BuildError(NodeElimError, RuntimeError):
    """No valid rule was found."""
