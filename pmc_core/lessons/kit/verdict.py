"""Two questions, two answers: did this run bear the lesson out, and can its estimate be believed?"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

_SENTENCE_END = re.compile(r"(?<=\.) ")
_LONGEST_GIST = 195


@dataclass(frozen=True)
class Trust:
    """`about` names the estimate, and whose it is, to follow "You can believe". Warnings are sentences.

    An estimate that `is_qualified` was computed well, but comes with a caution, so it is not shown in green.
    """

    about: str
    warnings: Sequence[str]
    grounds: str = "Its diagnostics are sound, and it is within its error of the truth."
    is_qualified: bool = False


class Answer(NamedTuple):
    """kind: holds, fails, trusted or doubted. Only "trusted" is ever shown in green."""

    kind: str
    title: str
    text: str


@dataclass(frozen=True)
class Verdict:
    """`text` is computed from the run. A run that is meant to fail `holds`, and is not `trusted`.

    A lesson that offers no estimate has no `trust`. One that makes no `claim` shows only its text.
    """

    holds: bool
    text: str
    trust: Trust | None = None
    claim: bool = True

    @property
    def trusted(self) -> bool | None:
        return None if self.trust is None else not self.trust.warnings

    @property
    def warnings(self) -> tuple[str, ...]:
        return () if self.trust is None else tuple(self.trust.warnings)

    def answers(self) -> list[Answer]:
        """What every view of a report shows: the page, the offline page and the terminal."""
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
        """Each answer's kind and its gist, for the line above the charts."""
        first, *others = self.answers()
        gist, *rest = _SENTENCE_END.split(first.text)
        for sentence in rest:
            if len(gist) + len(sentence) > _LONGEST_GIST:
                break
            gist += f" {sentence}"
        if first.kind == "fails":
            gist = f"{first.title} {gist}"
        return [(first.kind, gist), *((answer.kind, answer.title) for answer in others)]
