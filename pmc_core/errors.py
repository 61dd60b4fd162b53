"""The one exception that the package raises on purpose."""


class PmcError(ValueError):
    """A refusal. The message gives the cause and what to try."""
