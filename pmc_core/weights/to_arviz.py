"""Resampled draws as an ArviZ posterior."""

import warnings
from collections.abc import Sequence
from typing import Any

from pmc_core.arrays import FloatArray
from pmc_core.errors import PmcError, PmcWarning

_DIMENSIONS = ("chain", "draw")
# Past this, ArviZ's standard errors are too small by a third or more.
_MAX_DRAWS_PER_ESS = 2


def one_chain(draws: FloatArray, names: Sequence[str], ess: float) -> Any:
    """Return the draws as an ArviZ posterior. `ess` is that of the weighted sample behind them."""
    try:
        import arviz
    except ImportError:
        raise PmcError('to_arviz needs ArviZ: pip install "pmc-lab[arviz]".') from None
    if len(draws) > _MAX_DRAWS_PER_ESS * ess:
        _warn(
            f"These {len(draws):,} draws come from a sample whose ESS is {ess:,.0f}, so they are mostly "
            "copies. ArviZ takes them for independent: its ESS will be too high and its errors too small. "
            "Leave n_draws out, or run the sampler for longer."
        )
    posterior = {}
    for name, values in zip(names, draws.T, strict=True):
        label = name
        if name in _DIMENSIONS:
            while label in names:
                label += "_"
            _warn(f"ArviZ keeps the name {name!r} for a dimension, so that parameter is called {label!r}.")
        posterior[label] = values[None]
    convert: Any = arviz.from_dict
    if arviz.__version__.startswith("0."):
        return convert(posterior=posterior)
    return convert({"posterior": posterior})


def _warn(message: str) -> None:
    warnings.warn(message, PmcWarning, stacklevel=4)  # the line that called to_arviz
