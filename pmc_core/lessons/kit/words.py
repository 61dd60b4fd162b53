"""A lesson's words, read from its lesson.md. A slip is refused with its file and line."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pmc_core.checks import as_choice
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.markdown import Block, blocks
from pmc_core.lessons.kit.settings import Preset, Settings
from pmc_core.viz.palette import algorithm_style

GLOSSARY = Path(__file__).parent.parent / "glossary.md"
# Each section, and the kinds of block that it may hold. The first is what follows the title.
_SECTIONS = {
    "": {"text"},
    "Predict": {"text", "item"},
    "Try this": {"item"},
    "The maths": {"text", "maths"},
    "Words": {"text"},
}
_TEXT_COLOUR = re.compile(r"(?<=\\textcolor\{)[^}]*")
_ANSWER = re.compile(r"\[([ xX])\] (.+)")


@dataclass(frozen=True)
class Prediction:
    """A question to answer before looking. Revealing it runs the default settings with `changes`.

    The answer and each of the `mistakes` are a choice, followed by its reply in italics.
    """

    question: str
    answer: str
    mistakes: Sequence[str]
    changes: Mapping[str, Any]

    @property
    def revealed(self) -> str:
        return "\n\n".join([self.answer, *(f"If you thought: {mistake}" for mistake in self.mistakes)])


@dataclass(frozen=True, eq=False, kw_only=True)
class Words:
    """Markdown, but for the question. `maths` pairs a sentence with LaTeX, and either may be blank."""

    question: str
    intro: str
    prediction: Prediction
    try_this: Sequence[str]
    maths: Sequence[tuple[str, str]]
    terms: Sequence[str]

    def notes(self) -> dict[str, str]:
        """The folded sections, as Markdown by title."""
        formulas = (f"{sentence}\n\n$$\n{latex}\n$$" if latex else sentence for sentence, latex in self.maths)
        return {
            "Try this": "\n".join(f"- {idea}" for idea in self.try_this),
            "The maths": "\n\n".join(formulas),
            "Words on this page": "\n".join(f"- **{term}**: {glossary()[term]}" for term in self.terms),
        }


@cache
def glossary() -> dict[str, str]:
    terms: dict[str, list[str]] = {}
    for block in blocks(GLOSSARY):
        if block.kind == "heading":
            terms[block.text] = []
        elif terms:
            terms[next(reversed(terms))].append(block.text)
    return {term: " ".join(paragraphs) for term, paragraphs in terms.items()}


def _sections(path: Path) -> dict[str, list[Block]]:
    """Each section's blocks, its heading first."""
    title, *rest = [*blocks(path)] or [Block("text", "", path, 1)]
    if title.kind != "title" or not title.text.endswith("?"):
        raise title.slip("a lesson starts with its question, as in: # Why does it work?")
    sections, current = {"": [title]}, ""
    for block in rest:
        if block.kind == "heading":
            if block.text in sections or block.text not in _SECTIONS:
                raise block.slip(f"the sections are, once each: {', '.join(filter(None, _SECTIONS))}.")
            current, sections[block.text] = block.text, []
        elif block.kind not in _SECTIONS[current]:
            raise block.slip(f"this {block.kind} does not belong in {current or 'the introduction'}.")
        sections[current].append(block)
    for name in _SECTIONS:
        if len(found := sections.get(name, [])) < 2:
            place = (found or rest or [title])[-1]
            raise place.slip(
                f"{f'the section ## {name}' if name else 'the introduction'} is missing or empty."
            )
    return sections


def _changes(line: Block, defaults: Settings, presets: Mapping[str, Preset]) -> dict[str, Any]:
    """From "Run:", a preset if there is one, and any settings as name=value."""
    changes: dict[str, Any] = {}
    try:
        for word in shlex.split(line.text.removeprefix("Run:")):
            name, is_setting, value = word.partition("=")
            changes |= {name: value} if is_setting else presets[as_choice(name, "preset", presets)].changes
        values = defaults.changed(changes).values()
    except (PmcError, ValueError) as error:
        raise line.slip(str(error)) from None
    return {name: values[name] for name in changes}


def _prediction(section: list[Block], defaults: Settings, presets: Mapping[str, Preset]) -> Prediction:
    heading, *body = section
    right, wrong = list[str](), list[str]()
    for item in (block for block in body if block.kind == "item"):
        if not (match := _ANSWER.fullmatch(item.text)):
            raise item.slip("a choice starts with [x] if it is right, and with [ ] if it is wrong.")
        (wrong if match[1] == " " else right).append(match[2])
    runs = [block for block in body if block.text.startswith("Run:")]
    question = _joined([block for block in body if block.kind == "text" and block not in runs])
    if not question or len(right) != 1 or len(runs) != 1:
        raise heading.slip("a prediction needs a question, one choice marked [x], and one paragraph Run: …")
    return Prediction(question, right[0], wrong, _changes(runs[0], defaults, presets))


def _joined(paragraphs: list[Block]) -> str:
    return "\n\n".join(block.text for block in paragraphs)


def _coloured(formula: Block) -> str:
    """With each \\textcolor{an algorithm's name} in that algorithm's colour."""
    try:
        return _TEXT_COLOUR.sub(lambda name: algorithm_style(name[0])[0], formula.text)
    except KeyError as error:
        raise formula.slip(f"\\textcolor takes an algorithm's name, such as d-kernel, not {error}.") from None


def _maths(body: list[Block]) -> list[tuple[str, str]]:
    pairs, waiting = [], list[Block]()
    for block in body:
        if block.kind == "maths":
            pairs.append((_joined(waiting), _coloured(block)))
            waiting = []
        else:
            waiting.append(block)
    return [*pairs, (_joined(waiting), "")] if waiting else pairs


def _terms(body: list[Block]) -> list[str]:
    named = [(term.strip(), block) for block in body for term in block.text.split(",")]
    for term, block in named:
        if term not in glossary():
            raise block.slip(f"{term!r} is not a heading of {GLOSSARY.name}.")
    return [term for term, _ in named]


def read_words(path: Path, defaults: Settings, presets: Mapping[str, Preset]) -> Words:
    sections = _sections(path)
    return Words(
        question=sections[""][0].text,
        intro=_joined(sections[""][1:]),
        prediction=_prediction(sections["Predict"], defaults, presets),
        try_this=[block.text for block in sections["Try this"][1:]],
        maths=_maths(sections["The maths"][1:]),
        terms=_terms(sections["Words"][1:]),
    )
