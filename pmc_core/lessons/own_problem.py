"""Your own problem."""

import math

from pmc_core.experiments import own_problem, templates
from pmc_core.formula.functions import ARGUMENTS, signature
from pmc_core.formula.latex import typeset
from pmc_core.formula.laws import LAWS
from pmc_core.formula.target import parse_bounds
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.corner import sample_panels
from pmc_core.viz.palette import algorithm_style


def draw(posterior: own_problem.Posterior) -> Board:
    return Board(sample_panels(posterior.fit.sample, algorithm_style("fit")[0], posterior.target))


def script(settings: own_problem.OwnSettings) -> str:
    """`fit` has a plain form in the library. The other samplers go through the lesson."""
    if settings.sampler != "fit":
        return ""
    example = {name: column.tolist() for name, column in settings.columns().items()}
    bounds = {
        name: tuple(None if limit in (None, math.inf, -math.inf) else limit for limit in pair)
        for name, pair in parse_bounds(settings.bounds).items()
    }
    data = 'pmc.read_table("data.csv")' if settings.data else repr(example or None)
    return (
        f"import pmc_core as pmc\n\nformula = {settings.formula!r}\ndata = {data}\n"
        f"target = pmc.Target.from_formula(formula, data=data, bounds={bounds!r})\n"
        f"result = pmc.fit(target, n_evaluations={settings.evaluations}, seed={settings.seed})\n"
        "print(result.verdict)\nprint(target.names, result.sample.mean(), result.sample.std())\n"
    )


LESSON = Lesson(
    name="your-problem",
    page="your-problem",
    question="What does your own density look like?",
    intro="Type a log density in the sidebar, or start from a preset. Upload a table, and its columns can "
    "be used inside sum(...).",
    settings=own_problem.OwnSettings,
    presets=templates.PRESETS,
    run=own_problem.run,
    draw=draw,
    prediction=Prediction(
        "The density 1/x on x > 0 has no finite integral. What will the sampler say?",
        "It still returns numbers, as any sampler would. Only the verdict shows that they mean nothing.",
        {"formula": "-log(x)", "bounds": "x > 0", "example": "none"},
    ),
    try_this=(
        "In the regression, replace normal(y, …) by student(y, 3, …). Which model has the larger evidence?",
        "The mixture's two means can swap roles. Bound mu1 below 1.5 to keep one labelling.",
        f"Log densities: {', '.join(map(signature, LAWS))}.",
        f"Other functions: {', '.join(name for name in ARGUMENTS if name not in LAWS)}.",
    ),
    maths=(formulas.ESTIMATE,),
    terms=("ESS", "k̂", "evidence", "standard error"),
    typeset=lambda settings: typeset(settings.formula),
    script=script,
)
