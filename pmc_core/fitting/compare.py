"""Which of several models the data favour."""

from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pmc_core.errors import PmcError
from pmc_core.fitting.leave_one_out import LeftOut, leave_one_out
from pmc_core.fitting.observations import refuse_other_observations
from pmc_core.fitting.result import Fit
from pmc_core.formula.distributions import DISCRETE
from pmc_core.formula.program import Program
from pmc_core.tables.columns import listed_rows
from pmc_core.text import in_words
from pmc_core.weights.diagnostics import PARETO_ALARM

if TYPE_CHECKING:
    import pandas as pd

# A lead counts from a Bayes factor of 10, or an elpd of 4, below which its error is itself unreliable
# (Sivula et al. 2020). It must also be twice its error.
_MIN_LEADS = {"log_evidence": float(np.log(10)), "elpd_loo": 4.0}
_CRITERIA = {"log_evidence": "log evidence", "elpd_loo": "leave-one-out elpd"}


class _Lead(NamedTuple):
    """The best model by one criterion, whether it is clearly ahead of all the others, and by how much."""

    model: Hashable
    is_clear: bool
    margin: str


def _refuse_discrete_against_continuous(programs: Mapping[Hashable, Program]) -> None:
    distributions: dict[str, str] = {}
    for each in (each for program in programs.values() for each in program.likelihoods if each.distribution):
        first = distributions.setdefault(each.label, each.distribution)
        if (first in DISCRETE) != (each.distribution in DISCRETE):
            raise PmcError(
                f"Of {first} and {each.distribution}, one gives {each.label} a chance and the other a "
                "density, which are on different scales. Use distributions for counts in all the models, or "
                "in none."
            )


def _sum_error(values: Any) -> float:
    return float(np.sqrt(len(values) * np.var(values, ddof=1))) if len(values) > 1 else np.nan


def _row(fit: Fit, left_out: LeftOut | None) -> dict[str, Any]:
    """Return each criterion and its error, with NaN for one that means nothing for this fit."""
    return {
        "log_evidence": np.nan if fit.evidence_doubt else fit.sample.log_evidence,
        "log_evidence_error": np.nan if fit.evidence_doubt else fit.sample.log_evidence_error,
        "elpd_loo": left_out.elpd.sum() if left_out else np.nan,
        "elpd_loo_error": _sum_error(left_out.elpd) if left_out else np.nan,
    }


def _add_differences(rows: dict[Hashable, dict[str, Any]], left_outs: Mapping[Hashable, LeftOut]) -> None:
    """Add each row's difference from the best. Pairing the elpd by data row makes its error smaller."""
    for criterion in _CRITERIA:
        best = max(rows, key=lambda name: np.nan_to_num(rows[name][criterion], nan=-np.inf))
        for name, row in rows.items():
            gap, error = row[criterion] - rows[best][criterion], np.nan
            if np.isfinite(gap) and name == best:
                error = 0.0
            elif np.isfinite(gap) and criterion == "elpd_loo":
                error = _sum_error(left_outs[name].elpd - left_outs[best].elpd)
            elif np.isfinite(gap):
                error = float(np.hypot(row["log_evidence_error"], rows[best]["log_evidence_error"]))
            row |= {f"{criterion}_diff": gap, f"{criterion}_diff_error": error}


def _lead(table: "pd.DataFrame", criterion: str) -> _Lead:
    gaps, errors = -table[f"{criterion}_diff"].to_numpy(), table[f"{criterion}_diff_error"].to_numpy()
    best, *behind = np.argsort(gaps, kind="stable")
    is_clear = all(gaps[k] > max(_MIN_LEADS[criterion], 2 * errors[k]) for k in behind)
    gap, error = abs(gaps[behind[0]]), errors[behind[0]]
    decimals = int(error < 3)
    size = f"{gap:.{decimals}f}" + (f" ± {error:.{decimals}f}" if error >= 0.05 else "")
    return _Lead(table.index[best], is_clear, f"by {size} in {_CRITERIA[criterion]}")


def _clauses(leads: list[_Lead], favoured: Hashable | None) -> str:
    if len({lead.model for lead in leads}) != 1:
        return ", and ".join(f"{lead.model} leads {lead.margin}" for lead in leads)
    subject = "it" if leads[0].model == favoured else leads[0].model
    return f"{subject} leads {' and '.join(lead.margin for lead in leads)}"


def _has_known_priors(fit: Fit) -> bool:
    """Return whether the fit is of a typed model whose priors can be told from its other terms."""
    model = fit.model
    return model is not None and (
        bool(model.likelihoods) or not (model.has_other_terms or model.without_prior)
    )


def _verdict(table: "pd.DataFrame", fits: Mapping[Hashable, Fit]) -> str:
    def names(condition: Callable[[Fit], object]) -> list[str]:
        return [str(name) for name, fit in fits.items() if condition(fit)]

    if doubted := names(lambda fit: not fit.trusted):
        return f"No model can be favoured, since the fit of {' and of '.join(doubted)} is not to be trusted."
    leads = {each: _lead(table, each) for each in _CRITERIA if table[each].notna().all()}
    flagged = sorted({row - 1 for rows in table["high_k_rows"] for row in rows})
    # An elpd with a high k̂ is too hopeful by an unknown amount, so it decides nothing.
    deciding = [lead for each, lead in leads.items() if not (flagged and each == "elpd_loo")]
    winners = {lead.model for lead in deciding if lead.is_clear}
    opening, favoured = "The data can't tell these models apart", None
    if len(winners) == 1:
        opening = f"The data favour {(favoured := winners.pop())}"
    elif winners:
        opening = "The two criteria disagree"
    sentences = [f"{opening}: {_clauses(list(leads.values()), favoured) or 'no criterion applies to all'}."]
    if (unchecked := names(lambda fit: not _has_known_priors(fit))) and leads:
        sentences = [
            f"The evidence needs normalised priors and likelihoods, which cannot be checked for "
            f"{in_words(unchecked)}. With a flat prior or a constant left out, even a change of units "
            "moves it.",
            f"As the densities stand, {_clauses(list(leads.values()), None)}.",
        ]
    if flagged:
        sentences.append(
            f"The elpd is unreliable, since k̂ is above {PARETO_ALARM} in {listed_rows(flagged)}."
        )
    if improper := names(lambda fit: fit.evidence_doubt):
        sentences.append(
            f"The evidence is left out, since the prior of {' and of '.join(improper)} may be improper."
        )
    if driven := names(lambda fit: fit.prior_driven):
        sentences.append(f"In {in_words(driven)}, the priors set some estimates, and so affect this result.")
    if summed := names(lambda fit: fit.model and not all(one.distribution for one in fit.model.likelihoods)):
        sentences.append(
            f"This assumes that the sum in {' and in '.join(summed)} is a whole log density of each row."
        )
    return " ".join(sentences)


def compare(fits: Mapping[Any, Fit]) -> "pd.DataFrame":
    """Compare fits of the same data by their evidence and their leave-one-out predictions.

    Parameters
    ----------
    fits : dict of Fit
        Two or more results of `fit`, by name.

    Returns
    -------
    pandas.DataFrame
        A row for each fit, with `log_evidence`, `elpd_loo`, their errors, and their gaps to the best.
        Higher is better, and a criterion that means nothing for a fit is NaN. `attrs["verdict"]` says which
        model the data favour.

    Examples
    --------
    >>> data = {"y": [2.9, 3.4, 2.2, 3.1, 3.6]}
    >>> texts = {m: f"y ~ normal(a, 1); a ~ normal({m}, 1)" for m in (0, 3)}
    >>> models = {m: pmc.Target.from_formula(text, data=data) for m, text in texts.items()}
    >>> table = pmc.compare({m: pmc.fit(model, n_evaluations=5000, seed=1) for m, model in models.items()})
    >>> print(table.log_evidence.idxmax())
    3
    """
    import pandas as pd

    are_fits = isinstance(fits, Mapping) and all(isinstance(fit, Fit) for fit in fits.values())
    if not are_fits or len(fits) < 2:
        raise PmcError(
            'compare needs two or more results of fit, by name: compare({"a": fit_a, "b": fit_b}).'
        )
    programs = {name: fit.model for name, fit in fits.items() if fit.model and fit.model.likelihoods}
    if programs:
        refuse_other_observations(programs)
        _refuse_discrete_against_continuous(programs)
    left_outs = {name: leave_one_out(program, fits[name].sample) for name, program in programs.items()}
    rows = {name: _row(fit, left_outs.get(name)) for name, fit in fits.items()}
    _add_differences(rows, left_outs)
    for name, row in rows.items():
        high_k_rows = left_outs[name].high_k_rows if name in left_outs else []
        row |= {"high_k_rows": high_k_rows, "trusted": fits[name].trusted}
    table = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), tupleize_cols=False))
    table.attrs["verdict"] = _verdict(table, fits)
    return table
