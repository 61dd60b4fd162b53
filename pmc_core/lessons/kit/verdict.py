"""A verdict says whether a run showed what the lesson claims, and whether to trust its estimate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pmc_core.diagnostics.run import RunWarning

_SENTENCE_END = re.compile(r"(?<=\.) ")
_LONGEST_SUMMARY = 195


@dataclass(frozen=True)
class Trust:
    """Whether an estimate can be trusted, which it can if there are no `warnings`.

    `about` names the estimate, to follow "You can believe", and `grounds` says why. An estimate that
    `is_qualified` was computed well but comes with a caution, so it is not shown in green.
    """

    about: str
    warnings: Sequence[RunWarning]
    grounds: str = "Its diagnostics are sound, and it is within its error of the truth."
    is_qualified: bool = False


class Answer(NamedTuple):
    """One box of a verdict. `kind` is holds, fails, trusted or doubted; only "trusted" is green."""

    kind: str
    title: str
    text: str


@dataclass(frozen=True)
class Verdict:
    """The conclusion of a run, with `text` computed from its results.

    A run that is meant to fail `holds`, but is not `trusted`. A lesson that offers no estimate has no
    `trust`. One that makes no `claim` shows only its text.
    """

    holds: bool
    text: str
    trust: Trust | None = None
    claim: bool = True

    @property
    def trusted(self) -> bool | None:
        return None if self.trust is None else not self.trust.warnings

    @property
    def warnings(self) -> tuple[RunWarning, ...]:
        return () if self.trust is None else tuple(self.trust.warnings)

    def answers(self) -> list[Answer]:
        """Return the boxes that the page, the offline page and the terminal all show."""
        if not self.claim:
            is_neutral = self.trust is None or (self.trusted and self.trust.is_qualified)
            return [
                Answer("holds" if is_neutral else "trusted" if self.trusted else "doubted", "", self.text)
            ]
        if self.holds:
            found = [Answer("holds", "This run bears the lesson out.", self.text)]
        else:
            found = [Answer("fails", "This run does not bear the lesson out.", self.text)]
        if self.trust is not None and self.trusted:
            found.append(Answer("trusted", f"You can believe {self.trust.about}.", self.trust.grounds))
        elif self.trust is not None:
            found.append(Answer("doubted", f"Do not believe {self.trust.about}.", " ".join(self.warnings)))
        return found

    def in_short(self) -> list[tuple[str, str]]:
        """Return each answer's kind and a short summary, for the status line above the charts."""
        first, *others = self.answers()
        summary, *rest = _SENTENCE_END.split(first.text)
        for sentence in rest:
            if len(summary) + len(sentence) > _LONGEST_SUMMARY:
                break
            summary += f" {sentence}"
        if first.kind == "fails":
            summary = f"{first.title} {summary}"
        return [(first.kind, summary), *((answer.kind, answer.title) for answer in others)]
