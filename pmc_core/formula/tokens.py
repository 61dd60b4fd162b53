"""Split a formula into tokens that record their position."""

import re
import unicodedata
from dataclasses import dataclass

from pmc_core.errors import PmcError

MAX_CHARACTERS = 4000
_SPELLINGS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    **dict.fromkeys("∼～", "~"),
    "**": "^",
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "&&": "&",
    "||": "|",
    "and": "&",
    "or": "|",
    ";": "\n",
    "∞": "inf",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    r"(?P<skip>[^\S\n]+|\ufeff|#[^\n]*|\\[^\S\n]*\n)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<power>[{_SUPERSCRIPTS}]+)"
    rf"|(?P<name>(?![\d{_SUPERSCRIPTS}])[^\W{_SUPERSCRIPTS}]+|∞)"
    r"|(?P<operator>\*\*|&&|\|\||[<>=!]=|[-+*/^()\[\]~∼～,<>=&|;\n−–—×·⋅∗÷≤≥≠])"
)
_HINTS = {
    ".": "Write exp(x), not np.exp(x): a name has no parts. For sigma.y, write sigma_y.",
    ":": "For R's x:z, write b*x*z. To nest or cross groups, add a column that names each pair.",
    **dict.fromkeys("'\"", "For a parameter per word, write a[column]. Or code the column as 0 and 1."),
    "{": "Use round brackets.",
    "!": "For “not x”, write x == 0. For the logarithm of a factorial, write lgamma(k + 1).",
    "$": "Write the column's name by itself.",
    "%": "For R's x %in% c(1, 3), write x == 1 or x == 3.",
    "√": "Write sqrt(x).",
    "\\": "Write plain text, not LaTeX.",
}


@dataclass(frozen=True)
class Token:
    """A token, whose `kind` is number, name, operator or end. `position` is its offset in `source`."""

    kind: str
    text: str
    position: int
    source: str

    @property
    def line(self) -> int:
        return self.source.count("\n", 0, self.position) + 1

    def error(self, message: str) -> PmcError:
        """Return an error whose first line is the message, and whose next two point at this token."""
        before, after = self.source[: self.position].split("\n"), self.source[self.position :].split("\n")[0]
        needs_line = "\n" in self.source.strip() or "~" in self.source
        where = f"line {len(before)}, column" if needs_line else "column"
        shown = "".join(c if c.isprintable() else " " for c in before[-1][-45:] + after[:30])
        return PmcError(
            f"At {where} {len(before[-1]) + 1} of the formula: "
            f"{message}\n{shown}\n{' ' * len(before[-1][-45:])}^"
        )


def canonical(name: str) -> str:
    """Return the name in one normal form, since Unicode has two μs and two ways to write an accent."""
    return unicodedata.normalize("NFC", name).replace("µ", "μ")


def tokenise(source: str) -> list[Token]:
    """Return the tokens. A line break in brackets, or after an operator or a backslash, is a space."""
    if not isinstance(source, str):
        raise PmcError(f"A formula must be text, not {type(source).__name__}.")
    if len(source) > MAX_CHARACTERS:
        raise PmcError(
            f"The formula is too long: it has {len(source):,} characters, and the limit is "
            f"{MAX_CHARACTERS:,}."
        )
    source, position, depth = canonical(source), 0, 0
    tokens: list[Token] = []
    while position < len(source):
        if not (match := _TOKEN.match(source, position)):
            hint = _HINTS.get(source[position], "Use numbers, names, functions and + - * / ^.")
            raise Token("operator", "", position, source).error(
                f"{source[position]!r} has no meaning here. {hint}"
            )
        kind, text = str(match.lastgroup), _SPELLINGS.get(match[0], match[0].replace("−", "-"))
        depth += (text in {"(", "["}) - (text in {")", "]"})
        after_operator = tokens and tokens[-1].kind == "operator" and tokens[-1].text not in ")]"
        unfinished = depth > 0 or not tokens or after_operator
        if kind == "power":
            tokens.append(Token("operator", "^", position, source))
            tokens.append(Token("number", unicodedata.normalize("NFKC", text), position, source))
        elif kind != "skip" and not (text == "\n" and unfinished):
            tokens.append(Token("operator" if text in "&|" else kind, text, position, source))
        position = match.end()
    return [*tokens, Token("end", "", len(source.rstrip()), source)]
