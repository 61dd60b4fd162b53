"""A formula's text as tokens that remember their place."""

import re
import unicodedata
from dataclasses import dataclass

from pmc_core.errors import PmcError

MOST_CHARACTERS = 4000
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
    r"|(?P<sign>\*\*|&&|\|\||[<>=!]=|[-+*/^()\[\]~∼～,<>=&|;\n−–—×·⋅∗÷≤≥≠])"
)
_MENDS = {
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
    """kind: number, name, sign or end. `place` counts characters from the start of `source`."""

    kind: str
    text: str
    place: int
    source: str

    @property
    def line(self) -> int:
        return self.source.count("\n", 0, self.place) + 1

    def fault(self, message: str) -> PmcError:
        """The first line stands by itself, and the next two point at the place."""
        before, after = self.source[: self.place].split("\n"), self.source[self.place :].split("\n")[0]
        where = (
            f"line {len(before)}, column" if "\n" in self.source.strip() or "~" in self.source else "column"
        )
        shown = "".join(c if c.isprintable() else " " for c in before[-1][-45:] + after[:30])
        return PmcError(
            f"At {where} {len(before[-1]) + 1} of the formula: "
            f"{message}\n{shown}\n{' ' * len(before[-1][-45:])}^"
        )


def canonical(name: str) -> str:
    """Keyboards have two characters for μ, and two ways to write an accent."""
    return unicodedata.normalize("NFC", name).replace("µ", "μ")


def tokenise(source: str) -> list[Token]:
    """A line break inside brackets, or after an operator or a backslash, is only a space."""
    if not isinstance(source, str):
        raise PmcError(f"A formula must be text, not {type(source).__name__}.")
    if len(source) > MOST_CHARACTERS:
        raise PmcError(
            f"The formula is too long: it has {len(source):,} characters, and the limit is "
            f"{MOST_CHARACTERS:,}."
        )
    source, place, depth = canonical(source), 0, 0
    tokens: list[Token] = []
    while place < len(source):
        if not (match := _TOKEN.match(source, place)):
            mend = _MENDS.get(source[place], "Use numbers, names, functions and + - * / ^.")
            raise Token("sign", "", place, source).fault(f"{source[place]!r} has no meaning here. {mend}")
        kind, text = str(match.lastgroup), _SPELLINGS.get(match[0], match[0].replace("−", "-"))
        depth += (text in {"(", "["}) - (text in {")", "]"})
        unfinished = depth > 0 or not tokens or (tokens[-1].kind == "sign" and tokens[-1].text not in ")]")
        if kind == "power":
            tokens += [
                Token("sign", "^", place, source),
                Token("number", unicodedata.normalize("NFKC", text), place, source),
            ]
        elif kind != "skip" and not (text == "\n" and unfinished):
            tokens.append(Token("sign" if text in "&|" else kind, text, place, source))
        place = match.end()
    return [*tokens, Token("end", "", len(source.rstrip()), source)]
