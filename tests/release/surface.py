"""Describes the public surface as plain data. Each release's folder holds what this said of that release."""

import contextlib
import inspect
import io
import json
import re
from pathlib import Path

import numpy as np

import pmc_core as pmc
from pmc_core.cli import main
from pmc_core.lessons import run_lesson

RELEASES = ("3a4d1b2", "5f58b26")
COMMANDS = ("", "run", "fit", "compare", "export", "site", "reproduce", "presets")
# A small site, whose record a release writes.
SITE = {"index.html": b"an old page", "pmc/old.js": b"an old script"}


def saved(release, name):
    return Path(__file__).parent / release / name


def read(release, name):
    return json.loads(saved(release, name).read_text(encoding="utf-8"))


def parameters(function):
    return [
        [name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for name, each in inspect.signature(function).parameters.items()
    ]


def public_members(thing):
    return sorted(
        name for name in (thing if isinstance(thing, dict) else dir(thing)) if not name.startswith("_")
    )


def signatures():
    """Of every public function and class, and of the classes' methods."""
    found = {"run_lesson": parameters(run_lesson)}
    for name in pmc.__all__:
        thing = getattr(pmc, name)
        if not (inspect.isclass(thing) and (issubclass(thing, Exception) or name == "StateSpaceModel")):
            found[name] = parameters(thing)
        for method in public_members(thing) if inspect.isclass(thing) else []:
            if inspect.isfunction(getattr(thing, method)):
                found[f"{name}.{method}"] = parameters(getattr(thing, method))
    return found


def results():
    """One live object of each kind that the public functions return or that users build."""
    law, model = pmc.Gaussian(0, 1), pmc.LinearGaussianModel(1, 1, 1, 1, 0, 1)
    kernels, sizes = [pmc.RandomWalk(law)], {"n_particles": 500, "seed": 0}
    run = pmc.run_pmc(law, kernels, law, n_iterations=1, **sizes)
    states = pmc.iterate_pmc(law, kernels, law, **sizes)
    report, fitted = run_lesson("resampling"), pmc.fit(law, n_evaluations=5000, seed=0)
    return {
        "run_pmc": run,
        "run_pmc.history[0]": run.history[0],
        "iterate_pmc": next(states),
        "iterate_pmc.move": next(states).move,
        "run_amis": pmc.run_amis(law, law, sizes=[100], seed=0),
        "run_mixture_pmc": pmc.run_mixture_pmc(law, law, n_iterations=1, **sizes),
        "logistic_start": pmc.logistic_start(law, **sizes),
        "fit": fitted,
        "compare": pmc.compare({"a": fitted, "b": fitted}).iloc[0].to_dict(),
        "run_dm_pmc": pmc.run_dm_pmc(law, law, scale=1, n_proposals=5, n_iterations=1, **sizes),
        "run_smc": pmc.run_smc(law, law, **sizes),
        "run_filter": pmc.run_filter(model, [0, 1], **sizes),
        "kalman": model.kalman([0, 1]),
        "show": pmc.show(run),
        "run_lesson": report,
        "run_lesson.verdict": report.verdict,
        "WeightedSample": run.sample,
        "WeightedSample.estimate": run.sample.estimate(lambda x: x[:, 0]),
        "Gaussian": law,
        "StudentT": pmc.StudentT(0, 1, 3),
        "TruncatedGaussian": pmc.TruncatedGaussian([0], [1], [(-1, 1)]),
        "Mixture": pmc.Mixture([1], [law]),
        "RandomWalk": kernels[0],
        "Independent": pmc.Independent(law),
        "Target": pmc.Target(np.negative, 1),
        "Experts": pmc.Experts(),
        "LinearGaussianModel": model,
    }


def fields():
    # An estimate is a float too, and Python's own members are not ours to keep.
    return {
        name: [member for member in public_members(result) if not hasattr(float, member)]
        for name, result in results().items()
    }


def printed(*words):
    """The exit status, standard output and standard error of a command."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(word) for word in words if word])
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue(), err.getvalue()


def flags():
    return {
        command: sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", printed(command, "--help")[1])))
        for command in COMMANDS
    }


def key_paths(content):
    """The keys of a command's JSON. Those of a table are given as tables.KEY."""
    return sorted({*content, *(f"tables.{key}" for table in content["tables"] for key in table)})


def json_keys():
    calls = {"fit": ["-x^2", "--evaluations", 5000], "reproduce": ["malefaki"], "run": ["resampling"]}
    compared = json.loads(printed("compare", "a: -x^2", "b: -x^4", "--evaluations", 5000, "--json")[1])
    return {
        command: key_paths(json.loads(printed(command, *words, "--json")[1]))
        for command, words in calls.items()
    } | {"compare": sorted([*compared, *(f"models.{key}" for key in compared["models"]["a"])])}
