"""Write docs/reference.md from the public names' docstrings: python -m tests.reference"""

import inspect
import re
from functools import cached_property

from numpydoc.docscrape import NumpyDocString

import pmc_core as pmc
from pmc_core.lessons import run_lesson
from tests.harness import ROOT

PAGE = ROOT / "docs/reference.md"
PUBLIC = {name: getattr(pmc, name) for name in sorted(pmc.__all__, key=str.lower)} | {
    "Target.from_formula": pmc.Target.from_formula,
    "lessons.run_lesson": run_lesson,
}
# The other classes' methods are those of Distribution, or serve the samplers.
WITH_MEMBERS = {"Distribution", "Fit", "Run", "StateSpaceModel", "WeightedSample"}


def paragraphs(lines):
    return [" ".join(each.split()) for each in "\n".join(lines).split("\n\n") if each.strip()]


def call(name, thing):
    """Return a call with its defaults and without its types, which the parameters give in words."""
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(thing).parameters.values()
        if each.name != "self"
    ]
    return f"{name}{inspect.Signature(parameters)}"


def members(kind):
    for name, member in vars(kind).items():
        is_value = isinstance(member, property | cached_property)
        if not name.startswith("_") and (is_value or inspect.isfunction(member)) and member.__doc__:
            yield f"- `{name if is_value else call(name, member)}`: {' '.join(member.__doc__.split())}"


def entry(name, thing):
    doc = NumpyDocString(inspect.getdoc(thing))
    parts = [f"## {name}", *paragraphs([*doc["Summary"], "", *doc["Extended Summary"]])]
    if doc["Parameters"]:
        parts.insert(1, f"`{call(name, thing)}`")
    items = [
        f"- `{each.name}` ({each.type}): {' '.join(each.desc)}"
        for each in [*doc["Parameters"], *doc["Attributes"]]
    ]
    parts.append("\n".join([*items, *(members(thing) if name in WITH_MEMBERS else ())]))
    parts += [f"Returns {each.type}. {' '.join(each.desc)}" for each in doc["Returns"]]
    example = "\n".join(doc["Examples"])
    return re.sub(r"``(.+?)``", r"`\1`", "\n\n".join(filter(None, parts))) + f"\n\n```pycon\n{example}\n```"


def reference():
    opening = (
        "# Reference\n\nThese are the public names of `pmc_core`. The examples assume `import numpy as np`\n"
        "and `import pmc_core as pmc`. `python -m tests.reference` writes this page from the docstrings."
    )
    return "\n\n".join([opening, *(entry(name, thing) for name, thing in PUBLIC.items())]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
