"""The one exception and the one warning that the package raises on purpose."""


class PmcError(ValueError):
    """A refusal. The message gives the cause and what to try."""


class PmcWarning(UserWarning):
    """A result that should not be trusted. The message says why."""
