"""The one exception and the one warning that the package raises on purpose."""


class PmcError(ValueError):
    """The error for any input that is refused. It is a `ValueError`, whose message gives the cause.

    Examples
    --------
    >>> try:
    ...     pmc.StudentT(0, 1, df=-1)
    ... except pmc.PmcError as error:
    ...     print(error)
    df must be a positive, finite number, not -1.
    """


class PmcWarning(UserWarning):
    """The Python warning that a sampler emits when its run should not be trusted. Its message is the verdict.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=pmc.PmcWarning):
    ...     run = pmc.run_amis(pmc.Gaussian(30, 1), pmc.Gaussian(0, 1), sizes=[500], seed=1)
    >>> run.trusted
    False
    """
