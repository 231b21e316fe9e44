"""The errors that nodeelim raises on purpose."""


class NodeElimError(Exception):
    """Base of every error whose message is meant for the user.

    Examples
    --------
    >>> try:
    ...     nodeelim.get("blob", 3)
    ... except nodeelim.NodeElimError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(NodeElimError, ValueError):
    """A domain, degree, option or file cannot be used.

    Examples
    --------
    >>> nodeelim.get("T2", -1)
    Traceback (most recent call last):
    nodeelim.common.errors.InputError: the degree must be a whole number from 0 to 100, not -1
    """


class InputWarning(UserWarning):
    """Some input was ignored or repaired, or a build had to fall back on subsampling.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     rule = nodeelim.build("T2", 2, method="paper", effort=2)
    >>> print(caught[0].message)
    the method paper has no search, so effort and release are not used
    """


class MissingRuleError(NodeElimError, LookupError):
    """The catalogue holds no rule for the request.

    Examples
    --------
    >>> try:
    ...     rule = nodeelim.get("T7", 1)
    ... except nodeelim.MissingRuleError:
    ...     rule = nodeelim.build("T7", 1)
    >>> len(rule)
    1
    """


class BuildError(NodeElimError, RuntimeError):
    """No valid rule was found. Another seed or another symmetry may find one.

    Examples
    --------
    >>> for seed in range(3):
    ...     try:
    ...         rule = nodeelim.build("T2", 5, seed=seed)
    ...         break
    ...     except nodeelim.BuildError:
    ...         continue
    >>> len(rule)
    7
    """
