"""The result of `fit`, whose verdict also speaks of a typed model's priors."""

from dataclasses import dataclass
from functools import cached_property

from pmc_core.diagnostics.run import Run
from pmc_core.fitting.prior_influence import prior_driven
from pmc_core.formula.program import Program
from pmc_core.text import in_words


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Run):
    """The result of `fit`, and what `compare` takes. It has all the attributes of a `Run`.

    Attributes
    ----------
    model : object or None
        The compiled formula, where the target was one. Its type is internal.

    Examples
    --------
    >>> model = pmc.Target.from_formula("y ~ normal(m, 1)", data={"y": [1.2, 0.4, 2.1]})
    >>> result = pmc.fit(model, n_evaluations=5000, seed=1)
    >>> result.trusted, bool(result.evidence_doubt)
    (True, True)
    """

    model: Program | None = None

    _NOUN = "fit"

    @property
    def evidence_doubt(self) -> str:
        """Why the log evidence means nothing, as with an improper prior. It is usually blank."""
        return self.model.evidence_doubt if self.model else ""

    @cached_property
    def prior_driven(self) -> list[str]:
        """The names of the estimates that a typed model's priors set, and not its data."""
        return prior_driven(self.model, self.sample) if self.model else []

    @property
    def verdict(self) -> str:
        """A few sentences that say whether to trust the fit, and what the model left out or assumed."""
        if self.warnings:
            sentences = [super().verdict, note_on_priors(self.prior_driven)]
        elif self.prior_driven:
            opening = f"{note_on_priors(self.prior_driven)} The sampling itself went well: {self._grounds()}."
            sentences = [opening, self.evidence_doubt]
        else:
            sentences = [super().verdict, self.evidence_doubt]
        return " ".join(filter(None, [*sentences, *(self.model.notes if self.model else [])]))

    def _advice(self) -> str:
        advice = "more evaluations, tighter bounds or another parametrisation."
        if not (self.model and self.model.likelihoods and (bare := self.model.without_prior)):
            return f"Try {advice}"
        subject = "is no column and has" if len(bare) == 1 else "are no columns and have"
        return (
            f"{in_words(bare)} {subject} no prior, so the posterior may be improper. Check the spelling, or "
            f"add priors. Otherwise, try {advice}"
        )

    def _summary_options(self) -> tuple[bool, list[str]]:
        return not self.evidence_doubt, self.prior_driven


def note_on_priors(names: list[str]) -> str:
    if not names:
        return ""
    subject = "prior, not the data, sets" if len(names) == 1 else "priors, not the data, set"
    return (
        f"The {subject} {in_words(names)}, and that can distort the other estimates. Unless you meant this, "
        "write priors on the scale of your data."
    )
