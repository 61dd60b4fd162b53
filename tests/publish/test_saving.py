import csv
import io
import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.own_data import table_of
from pmc_core.problems.records import nile_flows
from pmc_core.publish import saving
from pmc_core.publish.export import lesson_page
from pmc_core.publish.links import address

TABLE = pd.DataFrame({"x": np.arange(40.0), "y": nile_flows()[:40] / 100})
HOSTILE = "=1+\"</script><b>'\\"


def through_a_script(report):
    names = {}
    exec(saving.script(report.lesson, report.settings), names)
    return names.get("report") or names["result"]


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_every_lesson_can_be_exported(name):
    report = run_lesson(name, seed=3)
    assert saving.load_settings(io.StringIO(saving.settings_file(report.lesson, report.settings))) == (
        report.lesson,
        report.settings,
    )
    again = through_a_script(report)
    if report.sample is None:
        # The arena's last table is of times, which no seed fixes.
        first, second = (each.payload.partition(b'"title":"Time"')[0] for each in (again, report))
        assert first == second
    else:
        np.testing.assert_array_equal(again.sample.log_weights, report.sample.log_weights)
    assert len(pd.read_csv(io.StringIO(saving.board_csv(report.board)), dtype=str)) > 5
    assert json.loads(json.dumps(saving.summary(report), allow_nan=False))["verdict"] == report.verdict.text
    assert not re.search(
        r"\\[a-z]{2}", "".join(re.findall("<math.*?</math>", lesson_page(report).partition("<script")[0]))
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("your-problem", {}),
        ("your-problem", {"sampler": "amis"}),
        ("playground", {"target": "typed"}),
        ("gibbs", {}),
        ("modes", {"runs": 3}),
        ("filter-record", {"record": "own", "n_experts": 1}),
    ],
)
def test_uploaded_data_feed_the_run_the_file_and_the_script_but_not_the_link(
    tmp_path, monkeypatch, name, changes
):
    report = run_lesson(name, data=TABLE, **changes)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_text(saving.frame_csv(table_of(report.settings.data)), encoding="utf-8-sig")
    again = through_a_script(report)
    assert again.verdict in (report.verdict, report.verdict.text)
    assert (
        saving.load_settings(io.StringIO(saving.settings_file(report.lesson, report.settings)))[1]
        == report.settings
    )
    assert "11.2" not in address(report.lesson, report.settings)


@pytest.mark.slow
@pytest.mark.parametrize("sampler", ["fit", "amis", "mixture-pmc", "rao-blackwell", "d-kernel"])
def test_every_sampler_runs_on_a_typed_target(sampler):
    sample = run_lesson("skewed-line", sampler=sampler).sample
    assert sample.mean()[0] == pytest.approx(3, abs=4 * sample.mean_error()[0])


def test_a_warning_about_the_modes_reaches_the_other_samplers():
    formula = "where(x > 0.5, logaddexp(normal(x, 0, 1), normal(x, 12, 1) - 2), -inf)"
    assert (
        "against a wall"
        in run_lesson("your-problem", formula=formula, bounds="", sampler="amis").verdict.text
    )


@pytest.mark.slow
def test_the_eight_schools_template():
    assert run_lesson("eight-schools").sample.log_evidence == pytest.approx(-31.3113, abs=0.05)


def test_a_users_text_stays_text():
    report = run_lesson("playground", n=100, kernels=f"{HOSTILE}: gaussian walk; b: cauchy walk")
    assert through_a_script(report).settings == report.settings
    cells = {cell for row in csv.reader(io.StringIO(saving.board_csv(report.board))) for cell in row}
    assert f"'{HOSTILE}" in cells and HOSTILE not in cells
    assert "</script><b>" not in lesson_page(report)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[]", "it needs"),
        ('{"format": 2}', "Upgrade"),
        ('{"format": 1, "lesson": "x", "settings": {}}', "Unknown lesson"),
        ('{"format": 1, "lesson": "front", "settings": {"n": null}}', "Particles"),
    ],
    ids=range(6),
)
def test_bad_settings_files(text, cause):
    with pytest.raises(pmc.PmcError, match=cause):
        saving.load_settings(io.StringIO(text))


def test_runs_in_a_notebook():
    target, start = pmc.Gaussian(1, 1), pmc.StudentT(0, 4, 3)
    runs = [
        pmc.run_pmc(target, [pmc.RandomWalk(start)], start, n_particles=100, n_iterations=2, seed=0),
        pmc.run_amis(target, start, sizes=[100, 100], seed=0),
        pmc.run_filter(pmc.LinearGaussianModel(1, 1, 1, 1, 0, 1), [1, 2], n_particles=100, seed=0),
        pmc.fit(target, n_evaluations=5000, seed=0),
    ]
    for run in runs:
        assert "ESS" in repr(run) and len(repr(run)) < 300
        assert pmc.show(run)._repr_html_().startswith('<iframe title="PMC Lab" srcdoc=')


def test_arviz_gets_resampled_draws():
    sample = run_lesson("skewed-line").sample
    with warnings.catch_warnings(action="ignore"):
        draws = sample.to_arviz(4000, seed=0).posterior["θ"]
    assert draws.shape == (1, 4000) and float(draws.mean()) == pytest.approx(3, abs=4 * np.sqrt(3 / 4000))
