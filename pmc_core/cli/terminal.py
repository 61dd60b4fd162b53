"""Print text on a terminal whose encoding may lack the minus sign, α or superscripts."""

import codecs
import io
import re
import sys
import unicodedata
from typing import TextIO

# Characters for which neither Unicode's decomposition nor its name gives good ASCII.
_TRANSLITERATIONS = {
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
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵀᵗᵈ]+")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
_HANDLER = "pmc-lab-spelling"


def printable(text: str) -> str:
    """Replace control characters by spaces, so that a user's text cannot send escape sequences."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def can_encode(text: str, stream: TextIO) -> bool:
    try:
        text.encode(stream.encoding or "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def transliterate(character: str) -> str:
    """Return the character in ASCII, or else its escape code, so that different names stay different."""
    if character.isascii():
        return character
    if character in _TRANSLITERATIONS:
        return _TRANSLITERATIONS[character]
    if greek := _GREEK.match(unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize()
    if unicodedata.combining(character):
        return ""
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(transliterate(part) for part in parts if not unicodedata.combining(part))
    return character.encode("ascii", "backslashreplace").decode()


def displayable(text: str, stream: TextIO) -> str:
    """Return the text as this stream will show it, which is the form to measure and to wrap."""

    def plain_power(power: re.Match[str]) -> str:
        # An exponent is converted as a whole: a code page may have the 2 of 10⁻² and not its sign.
        return power[0] if can_encode(power[0], stream) else "^" + "".join(map(transliterate, power[0]))

    return "".join(
        c if can_encode(c, stream) else transliterate(c)
        for c in _SUPERSCRIPTS.sub(plain_power, printable(text))
    )


def width(text: str) -> int:
    """Return the text's width in columns. The hat of k̂ takes none, and a Chinese character two."""
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in {"W", "F"} else 1 for c in spacing)


def show(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    print(displayable(text, stream), file=stream)


def install_transliteration() -> None:
    """Transliterate output that bypasses `show`, such as argparse's help and Python's warnings."""

    def handler(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        return "".join(map(transliterate, error.object[error.start : error.end])), error.end

    codecs.register_error(_HANDLER, handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)
