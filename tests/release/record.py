"""Writes a release's folder. Copy tests/release/ into a checkout of that release, and run there:

python -m tests.release.record COMMIT
"""

import io
import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

import pmc_core as pmc
from pmc_core.lessons import find_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.settings import Choice, Real
from pmc_core.publish import links
from pmc_core.publish.saving import settings_file
from pmc_core.publish.site_folder import RECORD, write_folder
from tests.harness import ROOT
from tests.release import surface

TABLE = """Trial at the north farm

plot;sown;feed;dose (mg);pen;alive;hours;faults;remark;growth
Süd 1;2023-03-01;low;0,5;1;yes;2;0;NA;1,8
Süd 2;2023-03-09;high;1,0;2;no;3,5;1;;3,4
Süd 3;2023-03-15;low;1,5;3;yes;1;0;wet;2,7
Süd 4;2023-04-02;high;;1;yes;4;3;-;4,9
Nord 1;2023-04-11;low;2,5;2;no;6;2;=1+1;3,1
Nord 2;2023-04-20;high;3,0;3;yes;2;1;none;6,2
Nord 3;2023-05-05;low;3,5;1;no;8;5;;NA
Nord 4;2023-05-19;high;4,0;2;yes;5;2;#4;7,3
Ost 1;2023-06-01;low;4,5;3;no;3;0;;5,2
Ost 2;2023-06-07;high;5,0;1;yes;7;4;;8,8
Ost 3;2023-06-21;low;5,5;2;no;2;2;;6,1
Ost 4;2023-07-03;high;6,0;3;yes;9;6;dry;9,4
"""
MODELS = [
    "growth ~ normal(a[feed] + b*dose_mg, s); a[feed] ~ normal(0, 5); b ~ normal(0, 3); s ~ half_normal(2)",
    "growth ~ student(4, a[pen] + b*days(sown), s); a[pen] ~ normal(mu, tau); tau ~ half_cauchy(1)",
    "growth ~ normal(a + b*lag(growth) + c*years(sown), s)",
    "growth ~ normal(a + b*lag(growth, 1, feed) + c*alive, s)",
    "growth ~ normal(a + b*(dose_mg - mean(dose_mg))/sd(dose_mg), s); -log(s)",
    "log(growth) ~ normal(t[pen], s); t[pen] = mu + tau*z[pen]; z[pen] ~ normal(0, 1)",
    "growth ~ normal(where(pen == 1 or pen == 3, a, b), 1)",
    "growth ~ normal(a + b*((pen == 1) | (dose_mg > 4)), e)",
    "alive ~ bernoulli_logit(a + b*dose_mg)",
    "faults ~ neg_binomial(r*hours, k); r ~ gamma(2, 2); k ~ lognormal(1, 1)",
    "faults ~ poisson(r*hours); hours ~ exponential(q)",
    "sum(where(alive == 0, exponential(hours, r), -r*hours))",
    "m = a*e^(b*dose_mg)\nsum(normal(growth, m, 1))\nnormal(a, 0, 10)",
    "sum(logaddexp(log(p) + normal(growth, u, 1), log(1 - p) + normal(growth, v, 1)))",
]


def write(release, name, content):
    path = surface.saved(release, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, dict):
        lines = (
            f" {json.dumps(key)}: {json.dumps(each, ensure_ascii=False)}" for key, each in content.items()
        )
        content = "{\n" + ",\n".join(lines) + "\n}\n"
    path.write_text(content, encoding="utf-8")
    return path


def own_settings(lesson):
    """Settings such as a visitor would save: the last preset with another seed, or a table and two models."""
    settings = lesson.preset(list(lesson.presets)[-1 if len(lesson.presets) < 3 else 1])
    if lesson.name == "your-problem":
        kept = MODELS[0].replace("growth ~ normal(", "growth ~ student(4, ")
        table = pmc.read_table(io.StringIO(TABLE))
        settings = settings.changed(
            {"formula": MODELS[0], "kept": kept, "data": table, "evaluations": 20_000}
        )
    return settings.changed({"seed": 7} if "seed" in settings.specs() else {})


def lesson_record(release, lesson):
    defaults, settings = lesson.settings().values(), own_settings(lesson)
    file = write(release, f"settings/{lesson.name}.json", settings_file(lesson, settings))
    content = json.loads(surface.printed("run", file, "--json")[1])
    return {
        "defaults": defaults,
        "accepted": {
            name: list(spec.options) if isinstance(spec, Choice) else [spec.low, spec.high]
            for name, spec in lesson.settings.specs().items()
            if isinstance(spec, Choice | Real)
        },
        "presets": {
            name: {
                key: value for key, value in lesson.preset(name).values().items() if value != defaults[key]
            }
            for name in lesson.presets
        },
        "link": "/" + links.address(lesson, lesson.preset("sites") if settings.is_private else settings),
        "json_keys": surface.key_paths(content),
        "result": {key: content[key] for key in ("mean", "mean_error") if key in content},
    }


def model_record(text):
    target = pmc.Target.from_formula(text, data=pmc.read_table(io.StringIO(TABLE)))
    points = np.random.default_rng(0).uniform(0.1, 0.9, (3, target.dim)).round(3)
    return {"names": target.names, "points": points.tolist(), "logpdf": target.logpdf(points).tolist()}


def record(release):
    library = {part: getattr(surface, part)() for part in ("signatures", "fields", "flags", "json_keys")}
    write(release, "library.json", {"names": pmc.__all__} | library)
    write(release, "lessons.json", {name: lesson_record(release, each) for name, each in LESSONS.items()})
    presets = [name for lesson in LESSONS.values() for name in lesson.presets]
    write(release, "presets_alone.json", {name: find_lesson(name)[0].name for name in presets})
    write(release, "table.csv", TABLE)
    write(release, "models.json", {text: model_record(text) for text in MODELS})
    shutil.copy(ROOT / "docs/lab.md", surface.saved(release, "lab.md"))
    with tempfile.TemporaryDirectory() as folder:
        write_folder(Path(folder), surface.SITE)
        write(release, "site-record.json", (Path(folder) / RECORD).read_text())


if __name__ == "__main__":
    record(sys.argv[1])
