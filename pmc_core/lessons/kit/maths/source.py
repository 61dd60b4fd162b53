"""Checks of LaTeX source, and its rewriting into the forms that latex2mathml converts correctly."""

import re
from typing import NamedTuple

from pmc_core.errors import PmcError


class _Environment(NamedTuple):
    """kind: how `tables` spaces it. columns: their alignments, which repeat as often as needed."""

    kind: str
    columns: str
    left: str = ""
    right: str = ""


_BRACKETS = {"": ("", ""), "p": "()", "b": "[]", "B": (r"\{", r"\}"), "v": "||", "V": (r"\|", r"\|")}
_ENVIRONMENTS = {
    **dict.fromkeys(["align", "aligned", "flalign", "split"], _Environment("aligned", "rl")),
    **dict.fromkeys(["alignat", "alignedat"], _Environment("aligned", "rl")),
    **dict.fromkeys(["gather", "gathered", "multline", "multlined"], _Environment("gathered", "c")),
    **dict.fromkeys(["equation", "displaymath", "math"], _Environment("", "")),
    **{f"{letter}matrix": _Environment("array", "c", *pair) for letter, pair in _BRACKETS.items()},
    "eqnarray": _Environment("gathered", "rcl"),
    "array": _Environment("array", "c"),
    "darray": _Environment("gathered", "c"),
    "smallmatrix": _Environment("small", "c"),
    "subarray": _Environment("small", "c"),
    "cases": _Environment("array", "l", r"\{", "."),
    "dcases": _Environment("gathered", "l", r"\{", "."),
    "rcases": _Environment("array", "l", ".", r"\}"),
    "drcases": _Environment("gathered", "l", ".", r"\}"),
}
ENVIRONMENT_START = re.compile(rf"\\begin\s*\{{({'|'.join(_ENVIRONMENTS)})\*?\}}")
_EDGE = re.compile(
    r"\\(?P<side>begin|end)\s*\{(?P<name>[a-zA-Z]+)(?P<star>\*?)\}"
    r"(?:(?:(?<=array\})|(?<=at\})|(?<=ed\})|(?<=\*\}))\s*\[(?P<option>[tbclr])\])?"
)
_ARGUMENT = re.compile(r"\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
# As for the converter, a % in text is a sign.
_COMMENT = re.compile(r"(\\(?:text[a-z]*|[fhm]box|href)\s*\{[^}]*\}|\\.)|%.*")
_TEXT = re.compile(r"(\\(?:text(?:bf|it|rm|sf|tt|normal)?|mbox))\s*\{([^{}$]*(?:\$[^$]+\$[^{}$]*)+)\}")
_REPLACEMENTS = [
    (r"\\\\\*?(\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?", r"\\\\ "),
    (r"\\tag\b", r"\\qquad\\tag"),
    (r"\\label\s*\{[^{}]*\}", ""),
    (r"\\h(dash)?line\b", r"\\class{rule}{}"),
    # The converter drops a last row whose last cell is empty.
    (r"(?<!\\)&\s*(?=\\end\b)", "&{}"),
    # It reads only letters as an operator's name.
    (r"\\operatorname\*?\s*\{([^{}]*[^a-zA-Z\s{}][^{}]*)\}", r"\\mathop{\\mathrm{\1}}"),
    (r"(\\[a-zA-Z]+)\s*\\nolimits\b", r"{\1}"),
    # It loses the font of one upright letter.
    (r"\\mathrm\{([a-zA-Z])\}", r"\\mathrm{ \1}"),
]
# The converter takes any \math… for a font.
_UNKNOWN_FONT = re.compile(r"\\math(?!(rm|bf|bb|cal|it|sf|tt|frak|scr|op|bin|rel)\b)\w*")
_LONGEST = 4000


def _uncommented(latex: str) -> str:
    return _COMMENT.sub(lambda match: match[1] or "", latex)


def _split_text(match: re.Match[str]) -> str:
    """Return text with maths in it, as in \\text{if $x > 0$}, as text beside maths."""
    pieces = enumerate(match[2].split("$"))
    return "{" + "".join(piece if k % 2 else f"{match[1]}{{{piece}}}" for k, piece in pieces if piece) + "}"


def _opening(environment: _Environment, columns: str, base: str) -> str:
    left = rf"\left{environment.left}" if environment.left else ""
    return rf"{left}\class{{{environment.kind} {columns}}}\begin{{{base}}}{{{columns}}}"


def _with_arrays(latex: str) -> str:
    """Return the LaTeX with each environment as an array, whose class has its kind and its columns."""
    pieces, start = [], 0
    while edge := _EDGE.search(latex, start):
        pieces.append(latex[start : edge.start()])
        name, start = edge["name"], edge.end()
        # The converter numbers the rows of align by itself.
        base = "align" if name + edge["star"] == "align" else "array"
        if (environment := _ENVIRONMENTS.get(name)) is None:
            pieces.append(edge[0])
        elif not environment.kind:
            pieces.append("{" if edge["side"] == "begin" else "}")
        elif edge["side"] == "end":
            pieces.append(rf"\end{{{base}}}" + (rf"\right{environment.right} " if environment.right else ""))
        else:
            columns = (name.endswith("matrix") and edge["option"]) or environment.columns
            if (
                name.endswith(("array", "at"))
                and name != "eqnarray"
                and (given := _ARGUMENT.match(latex, start))
            ):
                start = given.end()
                columns = columns if name.endswith("at") else _columns(given[1])
            pieces.append(_opening(environment, columns, base))
    return "".join([*pieces, latex[start:]])


def _columns(given: str) -> str:
    columns = re.sub(r"\s|@\{[^{}a-zA-Z0-9]*\}", "", given).replace(":", "|")
    if not re.fullmatch(r"\|*[lcr][lcr|]*", columns):
        raise PmcError(f"an array's columns may be only l, c and r, with | between them, not {given[:40]!r}.")
    return columns


def rewritten(latex: str) -> str:
    latex = _TEXT.sub(_split_text, _uncommented(latex))
    for pattern, replacement in _REPLACEMENTS:
        latex = re.sub(pattern, replacement, latex)
    if re.search(r"\\begin\s*\{align\}", latex):
        latex = re.sub(r"\\tag\b", r"\\notag\\tag", latex)
    else:
        latex = re.sub(r"\\(notag|nonumber)\b", "", latex)
    return _with_arrays(latex).strip() or "{}"


def check_source(latex: str) -> None:
    """Refuse the faults that the converter would pass over."""
    if len(latex) > _LONGEST:
        raise PmcError(f"a formula may have at most {_LONGEST:,} characters.")
    bare = re.sub(r"\\[\\{}]", " ", _uncommented(latex))
    lefts, rights = (len(re.findall(rf"\\{side}\b", bare)) for side in ("left", "right"))
    if bare.count("{") != bare.count("}") or lefts != rights:
        raise PmcError("the LaTeX has unmatched brackets.")
    if unknown := _UNKNOWN_FONT.search(bare):
        raise PmcError(f"the LaTeX has no command {unknown[0]}.")
    opened, own = [], re.findall(r"\\newenvironment\s*\{(\w+)\}", bare)
    for edge in _EDGE.finditer(bare):
        if (name := edge["name"]) not in (*_ENVIRONMENTS, *own):
            raise PmcError(f"the LaTeX has no environment {name}. Try aligned, gathered, cases or array.")
        if edge["side"] == "begin":
            opened.append(name)
        elif not opened or opened.pop() != name:
            raise PmcError(rf"the LaTeX has an \end{{{name}}} that matches no \begin.")
    if opened:
        raise PmcError(rf"the LaTeX has a \begin{{{opened[-1]}}} with no \end.")
