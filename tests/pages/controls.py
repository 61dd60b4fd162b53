"""Other values for a control, and whether any of them changes the run."""

from functools import lru_cache

from pmc_core import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.settings import Choice, Flag, Integer, Real

WALKS = [f"k{k}: gaussian walk scale={scale}" for k, scale in enumerate((0.5, 1, 2, 4, 8))]
# What a visitor might type. Some entries suit only some of the other settings.
TEXTS = {
    "alpha": ["0.5, 0.2, 0.3", "0.1, 0.2, 0.3, 0.4", "0.3, 0.7", "0.1, 0.2, 0.3, 0.2, 0.2", ""],
    "answer": ["0.5", "2"],
    "bounds": ["a < 0.5", "sigma > 1.5", "mu > 9", "x > 0.5", "θ > 1", "mu1 > 2", "m > 1", "v > 0", ""],
    "centre": ["1, 1", "-8, 3", ""],
    "column": ["x", "y", "dose", "crop", ""],
    "face": ["1, 2, 4", "1, 2, 3", "2, 3, 4", ""],
    "formula": [
        "y ~ normal(m, 2); m ~ normal(0, 30)",
        "-(x - 1)^2/2 - (v - x)^2",
        "-(x - 1)^2/2",
        "crop ~ normal(m, 20); m ~ normal(0, 300)",
    ],
    "kept": ["y ~ normal(m, 3); m ~ normal(0, 20)", "-x^2", ""],
    "kernels": [
        "\n".join(WALKS[:4]),
        "; ".join(WALKS[1:3]),
        "a: student walk scale=1,2\nb: gaussian walk scale=3,1\nc: cauchy walk scale=1,1",
        "",
    ],
    "points": ["-2, -1, 0, 0.5, 1, 2", ""],
    "samplers": ["plain", "plain, amis"],
    "start": ["0, 2", "3, -1", ""],
    "starts": ["0.2, 0.2, 0.6", "0.1, 0.2, 0.3, 0.4", "0.4, 0.6", ""],
    "weights": ["1, 2, 3", "5, 1, 1, 1, 4"],
}
TEXTS["kept_bounds"] = TEXTS["bounds"]


def other_values(settings, name):
    """Return other values of a setting. Counts shrink where they can, so that the runs stay quick."""
    spec, value = settings.specs()[name], getattr(settings, name)
    if isinstance(spec, Choice):
        values = list(spec.options)
    elif isinstance(spec, Flag):
        values = [not value]
    elif isinstance(spec, Integer):
        values = [int(min(max(each, spec.low), spec.high)) for each in (value // 2, value + 1, 2 * value, 0)]
    elif isinstance(spec, Real):
        span = min(spec.high - spec.low, 100 * spec.step)
        values = [round(spec.low + share * span, 3) for share in (0.3, 0.7, 0.1, 1)]
    else:
        values = TEXTS[name]
    return [each for each in dict.fromkeys(values) if each != value]


@lru_cache(maxsize=8)
def report_of(lesson, settings):
    return LESSONS[lesson].report(settings)


def _shown(lesson, settings):
    try:
        report = report_of(lesson, settings)
    except PmcError as error:
        return str(error)
    return report.payload, report.verdict.text


def changes_the_run(lesson, settings, name):
    before = _shown(lesson, settings)
    return any(
        _shown(lesson, settings.changed({name: value})) != before for value in other_values(settings, name)
    )
