"""What an independent look at one run of a lesson finds."""

import re
from typing import NamedTuple

import numpy as np


class Audit(NamedTuple):
    """wrong: whether the estimate that the verdict is about is wrong, by a rule that is not the lesson's own.

    untrue: the verdict's sentences that are untrue of this run.
    """

    wrong: bool
    untrue: list


def untrue_of(text, facts):
    """Return the patterns that the text matches although `facts` says that they are false."""
    return [pattern for pattern, is_true in facts.items() if re.search(pattern, text) and not is_true]


def is_far(sample, mean, sd):
    """Return whether a mean is off by 0.35 sd, or an sd by 30%, whatever the error bars."""
    k = len(mean)
    return bool(
        (np.abs(sample.mean()[:k] - mean) > 0.35 * sd).any()
        or (np.abs(sample.std()[:k] / sd - 1) > 0.3).any()
    )
