"""The one rule for a covariance that was fitted to too few points."""

import numpy as np

from pmc_core.arrays import FloatArray

# In one update, no variance may fall below this share of what it was.
_MIN_SHARE = 1e-8
_MIN_CORRELATION_EIGENVALUE = 1e-13


def regularised_covariance(
    whitened: FloatArray, root: FloatArray, effective_points: float
) -> tuple[FloatArray, bool]:
    """Return the covariance root · whitened · rootᵀ, and whether it had to be regularised.

    `root` is the previous covariance's. With under 2(d + 1) effective points, up to half of that is added.
    """
    identity = np.eye(len(root))
    shortfall = 1 - effective_points / (2 * (len(root) + 1))
    weak = bool(shortfall > 0 or np.linalg.eigvalsh(whitened)[0] < _MIN_SHARE)
    if weak:
        whitened = whitened + max(shortfall / 2, _MIN_SHARE) * identity
    cov = root @ whitened @ root.T
    cov = (cov + cov.T) / 2
    scales = np.sqrt(np.diag(cov))
    if np.linalg.eigvalsh(cov / scales / scales[:, None])[0] < _MIN_CORRELATION_EIGENVALUE:
        return cov * (1 + _MIN_CORRELATION_EIGENVALUE * len(root) * identity), True
    return cov, weak
