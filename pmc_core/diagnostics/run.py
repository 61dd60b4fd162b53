"""The result of any sampler, and the warnings that it carries."""

from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar, NamedTuple, Self

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.weights.diagnostics import PARETO_ALARM
from pmc_core.weights.sample import WeightedSample
from pmc_core.weights.summary import StepRecord


class RunWarning(str):
    """One reason not to trust a run. It is a string, whose words may change between releases.

    Parameters
    ----------
    text : str
        The warning in words.
    code : str
        The name of the check that failed, such as ``"low-ess"``. Codes do not change.
    value : float
        What the check measured.
    limit : float
        The threshold that `value` crossed.

    Examples
    --------
    >>> far = pmc.Gaussian(30, 1)
    >>> warning = pmc.run_amis(far, pmc.Gaussian(0, 1), sizes=[500], seed=1).warnings[0]
    >>> warning.code, warning.value < warning.limit
    ('low-ess', True)
    """

    code: str
    value: float
    limit: float

    def __new__(cls, text: str, code: str, value: float, limit: float) -> Self:
        warning = super().__new__(cls, text)
        warning.code, warning.value, warning.limit = code, float(value), float(limit)
        return warning

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, float, float]]:
        return type(self), (str(self), self.code, self.value, self.limit)


class Curve(NamedTuple):
    """A quantity with one row per step. Several columns have `labels`, and `sds` gives one column a band."""

    name: str
    title: str
    values: FloatArray
    labels: tuple[str, ...] = ()
    sds: FloatArray | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The result of a sampler. Each sampler's own result adds fields to these.

    Attributes
    ----------
    sample : WeightedSample
        The sample to estimate from.
    warnings : tuple of RunWarning
        Each reason not to trust `sample`.
    notes : tuple of str
        What was repaired or assumed on the way. A note is no reason for distrust.
    n_evaluations : int
        The number of points at which the target was evaluated, the checks included.
    ess : ndarray
        The effective sample size after each step.
    history : tuple
        A small record of each step, with its `ess`, its `log_evidence`, and a `cloud` of its points with
        their `cloud_weights`. A filter keeps none.

    Examples
    --------
    >>> run = pmc.run_amis(pmc.Gaussian(1, 1), pmc.StudentT(0, 9, 4), sizes=[1000] * 3, seed=1)
    >>> isinstance(run, pmc.Run), run.trusted, run.n_evaluations
    (True, True, 3000)
    """

    sample: WeightedSample
    _: KW_ONLY
    warnings: tuple[RunWarning, ...]
    n_evaluations: int
    notes: tuple[str, ...] = ()
    ess: FloatArray = field(default_factory=lambda: np.empty(0))
    history: tuple[StepRecord, ...] = ()

    _NOUN: ClassVar[str] = "run"

    @property
    def trusted(self) -> bool:
        """Whether the run has no warning."""
        return not self.warnings

    @property
    def verdict(self) -> str:
        """A few sentences that say whether to trust the run, and why."""
        if self.warnings:
            return " ".join([f"Do not trust this {self._NOUN}.", *self.warnings, self._advice()]).strip()
        return f"No sign of trouble: {self._grounds()}."

    def _advice(self) -> str:
        is_rounding = all(warning.code.startswith("rounded") for warning in self.warnings)
        return "" if is_rounding else "Try more particles, or another start."

    def _grounds(self) -> str:
        heaviest = f"the heaviest draw holds {100 * self.sample.weights.max():.2g}% of the weight"
        harmless = ", too little for its high k̂ to matter" if self.sample.pareto_k > PARETO_ALARM else ""
        return f"the ESS is {self.sample.ess:,.0f}, and {heaviest}{harmless}"

    def _curves(self) -> list[Curve]:
        """Return what the player draws by step, besides the ESS."""
        return []

    def _summary_options(self) -> tuple[bool, list[str]]:
        """Return whether the player shows the evidence, and the estimates that it marks as set by priors."""
        return True, []

    def __repr__(self) -> str:
        size = f"{len(self.ess):,} steps, {self.n_evaluations:,} evaluations"
        return f"{type(self).__name__}({size}, {self.sample!r})\n{self.verdict}"
