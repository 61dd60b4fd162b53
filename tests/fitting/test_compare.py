"""The evidence and leave-one-out against a conjugate model's exact ones."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pmc_core as pmc
from pmc_core.cli import main
from pmc_core.weights.diagnostics import smoothed
from tests.lessons.outcomes import outcome

X = np.linspace(-2, 2, 25)
TABLE = pd.DataFrame({"x": X, "y": np.random.default_rng(1).normal(1 + 0.9 * X)})
LINE = "y ~ normal(a + b*x, 1); a ~ normal(0, 3); b ~ normal(0, 3)"
FLAT = "y ~ normal(a, 1); a ~ normal(0, 3)"


def fit(text, data=TABLE, n=20_000):
    return pmc.fit(pmc.Target.from_formula(text, data=data), n_evaluations=n, seed=0)


def exact(design):
    """The log evidence, and each row's density given the others."""
    y, cov = TABLE.y.to_numpy(), np.eye(len(X)) + 9 * design @ design.T
    precision = np.linalg.inv(cov)
    rows = stats.norm.logpdf(precision @ y / precision.diagonal(), 0, precision.diagonal() ** -0.5)
    return stats.multivariate_normal.logpdf(y, cov=cov), rows


@pytest.mark.slow
def test_both_criteria_and_their_differences_are_the_exact_ones():
    table = pmc.compare({"flat": fit(FLAT), "line": fit(LINE)})
    (flat, flat_rows), (line, line_rows) = exact(np.ones((25, 1))), exact(np.column_stack([X**0, X]))
    assert list(table.index) == ["flat", "line"] and table.trusted.all() and not table.high_k_rows.sum()
    assert (abs(table.log_evidence - [flat, line]) < 4 * table.log_evidence_error).all()
    # Monte Carlo error is about 0.02; the fit to all the rows would score over 1 higher.
    assert table.elpd_loo.tolist() == pytest.approx([flat_rows.sum(), line_rows.sum()], abs=0.1)
    assert table.elpd_loo_error["line"] == pytest.approx(5 * line_rows.std(ddof=1), rel=0.02)
    assert table.elpd_loo_diff_error.tolist() == pytest.approx(
        [5 * np.std(flat_rows - line_rows, ddof=1), 0], rel=0.02
    )
    assert table.log_evidence_diff.tolist() == pytest.approx([flat - line, 0], abs=0.03)
    assert table.attrs["verdict"].startswith("The data favour line:")


@pytest.mark.slow
def test_like_models_cannot_be_told_apart_and_a_released_formula_takes_part():
    old = "sum(normal(y, a + b*x, 1)) + normal(a, 0, 2.5) + normal(b, 0, 3)"
    mixed = "sum(logaddexp(normal(y, a + b*x, 1), normal(y, a + b*x, 1.1)) - log(2))"
    mixed += "; a ~ normal(0, 3); b ~ normal(0, 3)"
    table = pmc.compare({"new": fit(LINE), "old": fit(old), "mixed": fit(mixed)})
    assert table[["log_evidence", "elpd_loo"]].notna().all(axis=None)
    assert table.attrs["verdict"].startswith("The data can't tell")


@pytest.mark.slow
def test_a_lone_outlier_an_improper_prior_and_an_untrusted_fit_are_flagged():
    odd = TABLE.assign(x=np.append(X[:-1], 60))
    assert pmc.compare({"line": fit(LINE, odd), "flat": fit(FLAT, odd)}).high_k_rows.tolist() == [[25], []]
    table = pmc.compare({"line": fit("y ~ normal(a + b*x, 1)"), "flat": fit(FLAT)})
    assert table.log_evidence.isna().tolist() == [True, False] and "improper" in table.attrs["verdict"]
    with pytest.warns(pmc.PmcWarning):
        table = pmc.compare({"line": fit(LINE, n=300), "flat": fit(FLAT)})
    assert table.trusted.tolist() == [False, True] and table.attrs["verdict"].startswith("No model")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "data", "cause"),
    [
        (LINE, TABLE.assign(x=np.append(np.nan, X[1:])), "only one has data row 1"),
        ("y ~ normal(a*lag(y), 1); a ~ normal(0, 1)", TABLE, "data row 1"),
        (FLAT, TABLE.assign(y=TABLE.y + 1), "values of y differ"),
        (FLAT, TABLE[1:], "values of y differ"),
        ("x ~ normal(a, 1); a ~ normal(0, 3)", TABLE, "of y, and of x"),
        ("exp(y) ~ normal(a, 9); a ~ normal(0, 9)", TABLE, "of y, and of exp"),
    ],
)
def test_fits_of_different_observations_are_refused(text, data, cause):
    with pytest.raises(pmc.PmcError, match=f"different observations.*{cause}"):
        pmc.compare({"one": fit(FLAT, n=5000), "other": fit(text, data, 8000)})


@pytest.mark.slow
def test_plain_targets_have_only_their_evidence_and_misuse_is_refused():
    fits = {
        sd: pmc.fit(
            pmc.Target(lambda x, sd: -((x[:, 0] / sd) ** 2) / 2, 1, (sd,)), n_evaluations=5000, seed=0
        )
        for sd in (1, 20)
    }
    table = pmc.compare(fits)
    assert table.elpd_loo.isna().all() and table.log_evidence_diff[1] == pytest.approx(-np.log(20), abs=0.05)
    for wrong in (list(fits.values()), {"a": fits[1]}, {"a": fits[1], "b": fits[1].sample}):
        with pytest.raises(pmc.PmcError, match="two or more results of fit"):
            pmc.compare(wrong)


@pytest.mark.parametrize("spread", [0.5, 1.5, 3])
def test_smoothing_agrees_with_arviz(spread):
    from arviz_stats.base import array_stats

    logs = spread * np.random.default_rng(0).standard_normal(3600)  # 3√n is whole, so the tails agree
    theirs, k = array_stats.psislw(-logs)  # it takes log-likelihoods, and negates them
    ours, shape = smoothed(logs)
    assert shape == pytest.approx(k, abs=1e-6) and not np.allclose(ours, logs)
    np.testing.assert_allclose(ours - np.logaddexp.reduce(ours), theirs, atol=1e-6)


@pytest.mark.slow
def test_the_command_line_compares(tmp_path, capsys):
    TABLE.to_csv(path := tmp_path / "data.csv", index=False)
    options = ["--data", str(path), "--precision", "0.03"]
    assert main(["compare", f"line: {LINE}", FLAT, *options, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (
        found["verdict"].startswith("The data favour line")
        and found["models"]["model 2"]["elpd_loo_diff"] < -5
    )
    assert main(["compare", LINE, FLAT, *options]) == 0 and "leave-one-out elpd" in capsys.readouterr().out
    for models, cause in (([LINE], "two or more"), ([LINE, "y ~ nromal(a, 1)"], "In model 2: At line 1")):
        assert main(["compare", *models, *options]) == 2 and cause in capsys.readouterr().err


@pytest.mark.slow
def test_a_chance_is_not_set_against_a_density():
    models = {"count": "z ~ bernoulli(p); p ~ beta(1, 1)", "bell": "z ~ normal(a, 1); a ~ normal(0, 1)"}
    targets = {name: pmc.Target.from_formula(text, data={"z": [0, 0, 1]}) for name, text in models.items()}
    with pytest.raises(pmc.PmcError, match="different scales"):
        pmc.compare({name: pmc.fit(target, precision=0.03, seed=0) for name, target in targets.items()})


@pytest.mark.slow
def test_a_density_whose_priors_cannot_be_checked_is_never_favoured():
    def in_units(sd):
        return pmc.Target(lambda x: stats.norm.logpdf(3, x[:, 0] / sd), 1)

    typed = {sd: pmc.Target.from_formula(f"normal(3, x/{sd}, 1)") for sd in (1, 1000)}
    for targets in ({"m": in_units(1), "mm": in_units(1000)}, typed):
        table = pmc.compare({name: pmc.fit(each, precision=0.03, seed=0) for name, each in targets.items()})
        assert "normalised priors" in table.attrs["verdict"] and "favour" not in table.attrs["verdict"]
    whole = {a: pmc.Target.from_formula(f"9 ~ binomial(10, p); p ~ beta({a}, 9)") for a in (1, 50)}
    table = pmc.compare({name: pmc.fit(each, precision=0.03, seed=0) for name, each in whole.items()})
    assert table.attrs["verdict"].startswith("The data favour 50")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("other", "rows"),
    [(LINE, [0]), ("y ~ normal(a + b*lag(y, 2), 1); a ~ normal(0, 3); b ~ normal(0, 3)", [0, 1])],
)
def test_the_page_and_the_command_fit_both_models_on_the_rows_that_they_share(other, rows, tmp_path, capsys):
    data, y = TABLE.assign(x=np.append(np.nan, X[1:])), np.delete(TABLE.y, rows)
    evidence = stats.multivariate_normal.logpdf(y, cov=np.eye(len(y)) + 9)
    for new, kept in ((FLAT, other), (other, FLAT)):
        found = outcome("your-problem", formula=new, kept=kept, bounds="", data=data.to_csv(index=False))
        flat = found.comparison.iloc[int(new == FLAT)]
        assert flat.log_evidence == pytest.approx(evidence, abs=4 * flat.log_evidence_error)
        assert "rows that they share" in found.verdict.text and found.verdict.trusted
    data.to_csv(path := tmp_path / "data.csv", index=False)
    assert main(["compare", FLAT, other, "--data", str(path), "--precision", "0.02", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["models"]["model 1"]["log_evidence"] == pytest.approx(evidence, abs=0.06)
    assert "rows that they share" in printed["verdict"]
