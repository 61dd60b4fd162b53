"""Keep text in a CSV from running as a spreadsheet's formula, in a way that reading undoes."""

import re

# Text that has such apostrophes already gets one more, so that no two texts are written alike.
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def escaped(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
