"""The one list of samplers. The arena, Your problem and the shared tests all loop over it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from pmc_core.densities.elliptical import StudentT
from pmc_core.fitting.fit import Fitter
from pmc_core.racing.baselines import AdaptiveMetropolis, PlainSampling
from pmc_core.racing.budgeted import BudgetedSmc, pooled
from pmc_core.samplers.amis.sampler import Amis
from pmc_core.samplers.dm_pmc import DmPmc
from pmc_core.samplers.mixture_pmc.sampler import MixturePmc
from pmc_core.samplers.pmc.sampler import Pmc
from pmc_core.samplers.protocol import Rng, Sampler


class Entry(NamedTuple):
    """`for_budget(start, n_evaluations, rng)` returns the sampler, tuned by one rule for every target.

    `extra_cost` is the sampler's own work for each evaluation, and `overhead` that for each run. Both count
    in evaluations of a simple target, and the app limits a race by them.
    """

    label: str
    for_budget: Callable[[StudentT, int, Rng], Sampler[Any, Any]]
    has_evidence: bool = True
    extra_cost: int = 0
    overhead: int = 40_000


SAMPLERS = {
    "plain": Entry("Plain IS", PlainSampling.for_budget),
    "d-kernel": Entry("D-kernel", pooled(partial(Pmc.sized, weighting="d-kernel"))),
    "rao-blackwell": Entry("Rao-Blackwell", pooled(partial(Pmc.sized, weighting="rao-blackwell"))),
    "dm-pmc": Entry("DM-PMC", pooled(DmPmc.sized)),
    "mixture-pmc": Entry("Mixture PMC", pooled(MixturePmc.sized)),
    "amis": Entry("AMIS", Amis.for_budget),
    "smc": Entry("Tempered SMC", BudgetedSmc.for_budget, extra_cost=3),
    "adaptive-metropolis": Entry("Adaptive Metropolis", AdaptiveMetropolis.for_budget, False, extra_cost=20),
    "fit": Entry("fit", lambda start, budget, rng: Fitter(budget), extra_cost=8, overhead=600_000),
}
