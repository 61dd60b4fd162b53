"""Parse a lesson's lesson.md. An error names its file and line."""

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
    "Source": {"text"},
    "Next": {"text"},
}
_OPTIONAL = ("Source", "Next")
_TEXT_COLOUR = re.compile(r"(?<=\\textcolor\{)[^}]*")
_ANSWER = re.compile(r"\[([ xX])\] (.+?) \*(.+)\*")


@dataclass(frozen=True)
class Guess:
    text: str
    reply: str
    right: bool


@dataclass(frozen=True)
class Prediction:
    """A question to answer before looking. The default settings with `changes` show the answer."""

    question: str
    guesses: Sequence[Guess]
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Term:
    spellings: Sequence[str]
    meaning: str


@dataclass(frozen=True, eq=False, kw_only=True)
class LessonText:
    """The parsed contents of a lesson.md, as Markdown except for the plain `question`.

    `maths` pairs a sentence with LaTeX, and either may be blank. `source` cites the papers, and
    `next_question` leads to the next lesson.
    """

    question: str
    intro: str
    prediction: Prediction
    try_this: Sequence[str]
    maths: Sequence[tuple[str, str]]
    terms: Sequence[str]
    source: str
    next_question: str

    def notes(self) -> dict[str, str]:
        """Return the folded sections as Markdown, by title."""
        formulas = (f"{sentence}\n\n$$\n{latex}\n$$" if latex else sentence for sentence, latex in self.maths)
        return {
            "Try this": "\n".join(f"- {idea}" for idea in self.try_this),
            "The maths": "\n\n".join(formulas),
            "Words on this page": "\n".join(
                f"- **{term}**: {glossary()[term].meaning}" for term in self.terms
            ),
        }


@cache
def glossary() -> dict[str, Term]:
    """Return the glossary. Each heading is a term and then its other spellings, between commas."""
    terms: dict[str, list[str]] = {}
    for block in blocks(GLOSSARY):
        if block.kind == "heading":
            terms[block.text] = []
        elif terms:
            terms[next(reversed(terms))].append(block.text)
    return {names.split(", ")[0]: Term(names.split(", "), " ".join(text)) for names, text in terms.items()}


def _sections(path: Path) -> dict[str, list[Block]]:
    """Return each section's blocks, its heading first."""
    title, *rest = [*blocks(path)] or [Block("text", "", path, 1)]
    if title.kind != "title" or not title.text.endswith("?"):
        raise title.error("a lesson starts with its question, as in: # Why does it work?")
    sections, current = {"": [title]}, ""
    for block in rest:
        if block.kind == "heading":
            if block.text in sections or block.text not in _SECTIONS:
                raise block.error(f"the sections are, once each: {', '.join(filter(None, _SECTIONS))}.")
            current, sections[block.text] = block.text, []
        elif block.kind not in _SECTIONS[current]:
            raise block.error(f"this {block.kind} does not belong in {current or 'the introduction'}.")
        sections[current].append(block)
    for name in (name for name in _SECTIONS if name not in _OPTIONAL):
        if len(found := sections.get(name, [])) < 2:
            place = (found or rest or [title])[-1]
            raise place.error(
                f"{f'the section ## {name}' if name else 'the introduction'} is missing or empty."
            )
    return sections


def assignments(text: str) -> list[tuple[str, str | None]]:
    """Parse shell-style name=value words into pairs. A bare word has the value None."""
    reader = shlex.shlex(text, posix=True)
    reader.whitespace_split, reader.commenters, reader.escape = True, "", ""
    try:
        words = [word.partition("=") for word in reader]
    except ValueError:
        raise PmcError("a quotation mark is never closed.") from None
    return [(name, value if is_setting else None) for name, is_setting, value in words]


def _changes(line: Block, defaults: Settings, presets: Mapping[str, Preset]) -> dict[str, Any]:
    """Return the changes in a "Run:" line, which has an optional preset and any name=value settings."""
    changes: dict[str, Any] = {}
    try:
        for name, value in assignments(line.text.removeprefix("Run:")):
            changes |= presets[as_choice(name, "preset", presets)].changes if value is None else {name: value}
        values = defaults.changed(changes).values()
    except PmcError as error:
        raise line.error(str(error)) from None
    return {name: values[name] for name in changes}


def _prediction(section: list[Block], defaults: Settings, presets: Mapping[str, Preset]) -> Prediction:
    heading, *body = section
    guesses = []
    for item in (block for block in body if block.kind == "item"):
        if not (match := _ANSWER.fullmatch(item.text)):
            raise item.error(
                "a choice starts with [x] if it is right, and with [ ] if it is wrong. Its *reply* ends it."
            )
        guesses.append(Guess(match[2], match[3], match[1] != " "))
    runs = [block for block in body if block.text.startswith("Run:")]
    question = _joined([block for block in body if block.kind == "text" and block not in runs])
    if not question or len(guesses) < 2 or sum(guess.right for guess in guesses) != 1 or len(runs) != 1:
        raise heading.error(
            "a prediction needs a question, one choice marked [x] among others, and one paragraph Run: …"
        )
    return Prediction(question, guesses, _changes(runs[0], defaults, presets))


def _joined(paragraphs: list[Block]) -> str:
    return "\n\n".join(block.text for block in paragraphs)


def _coloured(formula: Block) -> str:
    """Return a formula with the algorithm's name in each \\textcolor replaced by its colour."""
    try:
        return _TEXT_COLOUR.sub(lambda name: algorithm_style(name[0])[0], formula.text)
    except KeyError as error:
        raise formula.error(
            f"\\textcolor takes an algorithm's name, such as d-kernel, not {error}."
        ) from None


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
            raise block.error(f"{term!r} is not a heading of {GLOSSARY.name}.")
    return [term for term, _ in named]


def read_lesson_text(path: Path, defaults: Settings, presets: Mapping[str, Preset]) -> LessonText:
    sections = _sections(path)
    return LessonText(
        question=sections[""][0].text,
        intro=_joined(sections[""][1:]),
        prediction=_prediction(sections["Predict"], defaults, presets),
        try_this=[block.text for block in sections["Try this"][1:]],
        maths=_maths(sections["The maths"][1:]),
        terms=_terms(sections["Words"][1:]),
        source=_joined(sections.get("Source", [])[1:]),
        next_question=_joined(sections.get("Next", [])[1:]),
    )
