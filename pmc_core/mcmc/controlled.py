"""Controlled MCMC in one dimension: a walk's log scale is tuned with gains that shrink to zero."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_choice
from pmc_core.mcmc.metropolis import LogDensity, Step, accept_or_stay, first_step

CONTROLS = ("acceptance", "autocorrelation", "moments")
# Both are optimal for a one-dimensional normal target.
ACCEPTANCE_RATE, SCALE_PER_SD = 0.44, 2.38
DECAY = 0.7


def controlled(
    logpdf: LogDensity,
    starts: FloatArray,
    scale: float,
    control: str,
    rng: np.random.Generator,
    decay: float = DECAY,
) -> Iterator[tuple[Step, FloatArray]]:
    """Yield each step with the chains' scales. The running averages adapt faster than the scale does."""
    as_choice(control, "control", CONTROLS)
    step, log_scale = first_step(logpdf, starts[:, None]), np.full(len(starts), np.log(scale))
    mean, variance, mean_squared_jump = starts, np.exp(2 * log_scale), np.exp(2 * log_scale) / 4
    for t in count(2):
        noise, scales, fast_gain = rng.standard_normal(len(starts)), np.exp(log_scale), t**-0.6
        step = accept_or_stay(logpdf, step, step.points + (scales * noise)[:, None], rng)
        if control == "acceptance":
            gradient = 2 * (step.chances - ACCEPTANCE_RATE)
        elif control == "autocorrelation":
            # The lag-1 autocorrelation falls as the mean squared jump rises. This is the gradient of its log.
            jump = step.chances * (scales * noise) ** 2
            gradient = np.clip(jump * (noise**2 - 1) / mean_squared_jump, -20, 20) / 3
            mean_squared_jump = mean_squared_jump + fast_gain * (jump - mean_squared_jump)
        else:
            mean = mean + fast_gain * (step.points[:, 0] - mean)
            variance = variance + fast_gain * ((step.points[:, 0] - mean) ** 2 - variance)
            gradient = np.log(SCALE_PER_SD * np.sqrt(variance)) - log_scale
        log_scale = log_scale + np.clip(t**-decay * gradient, -0.5, 0.5)
        yield step, scales
