"""Text for a terminal, which may have no minus sign, no α and no superscripts."""

import codecs
import io
import re
import sys
import unicodedata
from typing import TextIO

# What neither Unicode's decompositions nor its names spell well.
_SPELLINGS = {
    **dict.fromkeys("−‐‑‒–", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”„«»", '"'),
    **dict.fromkeys("·⋅∗•●", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    "—": "--", "±": "+/-", "∓": "-/+", "×": "x", "⊗": "(x)", "‖": "||",
    "≈": "~", "∼": "~", "≠": "!=", "≤": "<=", "≥": ">=", "≪": "<<", "≫": ">>",
    "→": "->", "←": "<-", "↔": "<->", "⇒": "=>", "∝": "proportional to", "∈": "in",
    "∞": "inf", "√": "sqrt ", "∫": "integral ", "∑": "sum ", "∏": "product ", "∂": "d", "∇": "grad ",
    "⌊": "floor(", "⌋": ")", "⌈": "ceil(", "⌉": ")", "♯": "#", "°": "deg", "§": "section ",
    "○": "o", "✓": "ok", "⚠": "!",
    "€": "EUR", "£": "GBP", "¥": "JPY", "λ": "lambda", "Λ": "Lambda",
    "ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L",
    "ĥ": "h-hat", "ŷ": "y-hat", "\u0302": "-hat", "\u0303": "-tilde", "\u0304": "-bar",
}  # fmt: skip
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵀᵗᵈ]+")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
_HANDLER = "pmc-lab-spelling"


def printable(text: str) -> str:
    """A user's text must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def can_show(text: str, stream: TextIO) -> bool:
    try:
        text.encode(stream.encoding or "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def spelling(character: str) -> str:
    """In ASCII. What has no plain spelling is given by its code, so that two names stay apart."""
    if character.isascii():
        return character
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if greek := _GREEK.match(unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize()
    if unicodedata.combining(character):
        return ""
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(spelling(part) for part in parts if not unicodedata.combining(part))
    return character.encode("ascii", "backslashreplace").decode()


def legible(text: str, stream: TextIO) -> str:
    """The text as this stream will show it, which is the form to measure and to wrap."""

    def lowered(power: re.Match[str]) -> str:
        # A power goes as a whole: a code page may have the 2 of 10⁻² and not its sign.
        return power[0] if can_show(power[0], stream) else "^" + "".join(map(spelling, power[0]))

    return "".join(c if can_show(c, stream) else spelling(c) for c in _RAISED.sub(lowered, printable(text)))


def width(text: str) -> int:
    """In columns: the hat of k̂ takes none, and a Chinese character two."""
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in {"W", "F"} else 1 for c in spacing)


def show(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    print(legible(text, stream), file=stream)


def spell_what_others_print() -> None:
    """For text that does not pass through `show`, such as argparse's help and Python's warnings."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        return "".join(map(spelling, error.object[error.start : error.end])), error.end

    codecs.register_error(_HANDLER, spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)
