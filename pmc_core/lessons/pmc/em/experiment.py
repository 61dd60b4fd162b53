"""The exact update of two kernels' shares as an EM step, beside a real run."""

import numpy as np
from scipy.special import xlogy

from pmc_core.arrays import FloatArray
from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress
from pmc_core.lessons.kit.settings import SEED, Integer, Preset, Real, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.pmc.setup import LINE_TARGET, PARTICLES, PmcSettings, Setup
from pmc_core.samplers.pmc.theory import Criterion

MIN_SHARE = 0.01
NAMES = ("narrow", "wide")


class EmSettings(Settings):
    share: float = Real(
        "Starting share of “wide”", "Or drag it on the curve.", MIN_SHARE, 1 - MIN_SHARE, 0.01
    ).default(0.95)
    stretch: float = Real(
        "Stretch the step", "1 is the EM step. Any other step loses its guarantee.", 1, 12, 0.5
    ).default(1.0)
    target: str = LINE_TARGET.default("normal")
    narrow: float = Real("Step of “narrow”", "The sd of its random walk.", 0.2, 3).default(0.7)
    wide: float = Real("Step of “wide”", "The sd of its random walk.", 3, 12, 0.5).default(5.0)
    iterations: int = Integer("Iterations T", "Updates of α.", 1, 30).default(5)
    n: int = PARTICLES.default(5000)
    seed: int = SEED.default(1)

    def setup(self) -> Setup:
        kernels = f"narrow: gaussian walk scale={self.narrow}; wide: gaussian walk scale={self.wide}"
        alpha = f"{1 - self.share}, {self.share}"
        return PmcSettings(self.target, alpha, self.n, self.iterations, kernels=kernels).setup()


PRESETS = {
    "downhill": Preset("Down the bound"),
    "other-side": Preset("From the other side", {"share": 0.03}),
    "overshoot": Preset("Eight times the step: KL can rise", {"stretch": 8}),
    "three-humps": Preset("A skewed target", {"target": "mixture-1d", "narrow": 1, "wide": 8}),
}


class EmOutcome(Outcome):
    """The exact EM steps, beside a real run.

    `shares` and `sampled` are the wide kernel's share by iteration: with N → ∞, and in a real run.
    """

    settings: EmSettings
    setup: Setup
    criterion: Criterion
    shares: FloatArray
    sampled: FloatArray


def as_alpha(shares: FloatArray) -> FloatArray:
    return np.stack([1 - shares, shares], axis=-1)


def bound(criterion: Criterion, at: FloatArray, shares: FloatArray) -> FloatArray:
    """Return Jensen's bound on KL (Douc et al. 2007, section 4.3), with a row for each tangent point `at`."""
    alphas, steps = as_alpha(at), criterion.step(as_alpha(at))
    values: FloatArray = (criterion(alphas) + xlogy(steps, alphas).sum(axis=1))[:, None] - steps @ np.log(
        as_alpha(shares)
    ).T
    return values


def em_step(criterion: Criterion, shares: FloatArray, stretch: float) -> FloatArray:
    moved: FloatArray = shares + stretch * (criterion.step(as_alpha(shares))[..., 1] - shares)
    return moved if stretch == 1 else np.clip(moved, MIN_SHARE, 1 - MIN_SHARE)


def _check_descent(settings: EmSettings, criterion: Criterion, shares: FloatArray) -> tuple[bool, str]:
    """Check the claim that KL falls at least as far as its bound does, and describe the run."""
    values = criterion(as_alpha(shares))
    promised, drops = values[:-1] - bound(criterion, shares[:-1], shares[1:]).diagonal(), -np.diff(values)
    rises, best = int((drops < -1e-9).sum()), criterion.optimum
    text = (
        f"KL went from {values[0]:.3f} to {values[-1]:.3f}, and rose in {rises} of the {len(drops)} steps. "
        f"Its lowest is {criterion(best[None])[0]:.3f}, at a share of {best[1]:.2f}. "
    )
    if rises:
        text += "Each of those was a stretched step, which ended higher on its bound than it began. "
    return bool((drops >= promised - 1e-9).all()), text


def run(settings: EmSettings, progress: Progress) -> EmOutcome:
    setup = settings.setup()
    setup.limit(1)
    criterion, path = setup.objective().criterion, [np.array(settings.share)]
    for _ in range(settings.iterations):
        path.append(em_step(criterion, path[-1], settings.stretch))
    shares, real = np.array(path), setup.run(setup.sampler("rao-blackwell"), settings.seed, progress)
    holds, text = _check_descent(settings, criterion, shares)
    exact = criterion.path(setup.alpha, settings.iterations)[-1, 1]
    text += f"Unstretched, a real run ends at {real.alphas[-1, 1]:.2f} and the exact steps at {exact:.2f}."
    verdict = Verdict(holds, text, setup.trust("rao-blackwell", real))
    return EmOutcome(verdict, settings, setup, criterion, shares, real.alphas[:, 1], sample=real.sample)


EXPERIMENT = Experiment(
    EmSettings,
    run,
    PRESETS,
    controls=("share", "stretch"),
    precomputed={"share": (0.05, 0.3, 0.5, 0.7, 0.95), "stretch": (1, 3, 6, 12)},
)
