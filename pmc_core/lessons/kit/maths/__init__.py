"""LaTeX as MathML, which browsers set without any script or font of ours.

latex2mathml does the conversion. It knows few environments, so `source` rewrites the LaTeX first. It writes
MathML 3, of which Chromium sets only the subset MathML Core, so `core` rewrites its result.
"""

import re
from xml.etree.ElementTree import Element, tostring

from pmc_core.errors import PmcError
from pmc_core.lessons.kit.maths.core import to_core
from pmc_core.lessons.kit.maths.source import check_source, rewritten

_MAX_EXPANSIONS = 500
_PART_COUNTS = {
    **dict.fromkeys(["mfrac", "mroot", "msub", "msup", "munder", "mover"], 2),
    **dict.fromkeys(["msubsup", "munderover"], 3),
}


class _Macros(dict[str, tuple[list[str], int]]):
    """A formula's own commands. Their uses are counted, since a few of them can expand to billions."""

    uses = 0

    def __getitem__(self, name: str) -> tuple[list[str], int]:
        self.uses += 1
        if self.uses > _MAX_EXPANSIONS:
            raise PmcError(f"a formula may expand its own commands at most {_MAX_EXPANSIONS} times.")
        return super().__getitem__(name)


def _converted(latex: str, display: bool) -> Element:
    from latex2mathml.converter import Converter

    converter = Converter(display="block" if display else "inline")
    converter.macros = _Macros()
    return converter.convert_to_element(rewritten(latex))


def _markup(node: Element) -> str:
    """Return the tree as escaped text. The converter's own output leaves \\text{<b>} unescaped."""
    return tostring(node, encoding="unicode", short_empty_elements=False)


def mathml(latex: str, display: bool = True) -> str:
    return _markup(to_core(_converted(latex, display)))


def plain_maths(latex: str) -> str:
    """Return a formula's symbols in one line, for a place that takes no markup."""
    return "".join(to_core(_converted(latex, False)).itertext())


def check_latex(latex: str) -> None:
    """Refuse a formula that would not be set as it was meant."""
    check_source(latex)
    try:
        tree = _converted(latex, True)
        has_stray_tab = any(node.tag == "mi" and node.text == "&" for node in tree.iter())
        _markup(tree := to_core(tree))
    except PmcError:
        raise
    except Exception as error:  # the converter's errors share no base
        raise PmcError(f"the LaTeX cannot be read ({type(error).__name__}).") from None
    if unknown := re.search(r"\\[a-zA-Z]+", " ".join(tree.itertext())):
        raise PmcError(f"the LaTeX has no command {unknown[0]}.")
    if has_stray_tab:
        raise PmcError(
            r"the LaTeX has an & that separates no columns. Put the rows in \begin{aligned}, put braces "
            r"around a \color or an \over within a cell, or write \& for the sign."
        )
    if any(len(node) != _PART_COUNTS.get(node.tag, len(node)) for node in tree.iter()):
        raise PmcError("a fraction, a root, an accent or an index in the LaTeX lacks one of its parts.")
