"""The settings of the experts, which the filter's lessons share."""

from dataclasses import fields

from pmc_core.filtering.experts import Experts
from pmc_core.lessons.kit.settings import Choice, Flag, Integer, Real, Settings

TAILS = Choice(
    "Experts' tails",
    "Student tails are safer, and Gaussian ones can fit more closely.",
    {"gaussian": "Gaussian", "student": "Student, 4 df"},
)
MULTIPLIERS = Flag(
    "Adapt the multipliers", "Also learn which ancestors to favour. The paper leaves this open."
)
DEFENSIVE = Real("Defensive share", "The share of draws still taken from the prior kernel.", 0, 0.9, 0.05)


class ExpertSettings(Settings):
    n_experts: int = Integer(
        "Experts", "Each is a linear regression of the new state on its ancestor.", 1, 10
    ).default(8)
    tails: str = TAILS.default("gaussian")
    multipliers: bool = MULTIPLIERS.default(False)
    gates: str = Choice(
        "Gates",
        "Whether an expert's share depends on the ancestor.",
        {"logistic": "Logistic", "constant": "Constant"},
    ).default("logistic")
    pooled: bool = Flag("Pooled covariance", "All experts share one.").default(False)
    step_size: float = Real(
        "Step size", "How much of the running averages a batch replaces, before the decay.", 0.05, 1, 0.05
    ).default(1.0)
    step_decay: float = Real(
        "Step decay", "The step falls with this power of the iteration. At 0 it is constant.", 0, 1, 0.05
    ).default(0.6)
    defensive: float = DEFENSIVE.default(0.0)
    start: str = Choice(
        "Experts' start",
        "The paper's are wide, and ignore the ancestor. Ours begin on clusters of the first draws.",
        {"clusters": "Ours: clusters", "wide": "The paper's: wide"},
    ).default("clusters")

    def inactive(self) -> set[str]:
        return {"gates", "pooled"} if self.n_experts == 1 else set()

    def experts(self) -> Experts:
        shared = {field.name: getattr(self, field.name) for field in fields(Experts) if field.name != "df"}
        return Experts(df=4.0 if self.tails == "student" else None, **shared)
