"""LaTeX as MathML, which browsers set without any script or font of ours."""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element

from pmc_core.errors import PmcError

# They could make a link, or restyle the page.
_DROPPED = {"href", "style", "class", "id"}
# The converter takes any \math… for a font.
_UNKNOWN_FONT = re.compile(r"\\math(?!(rm|bf|bb|cal|it|sf|tt|frak|scr|op|bin|rel)\b)\w*")
_LONGEST = 4000


def _markup(node: Element) -> str:
    """The converter's own output leaves \\text{<b>} unescaped."""
    kept = {name: value for name, value in node.attrib.items() if name not in _DROPPED}
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    inside = escape(unescape(node.text or "").replace(r"\_", "_")) + "".join(map(_markup, node))
    return f"<{node.tag}{attributes}>{inside}</{node.tag}>"


def mathml(latex: str, display: bool = True) -> str:
    from latex2mathml.converter import convert_to_element

    return _markup(convert_to_element(latex, display="block" if display else "inline"))


def check_latex(latex: str) -> None:
    bare = re.sub(r"\\[{}]", "", latex)
    lefts, rights = (len(re.findall(rf"\\{side}\b", bare)) for side in ("left", "right"))
    if len(latex) > _LONGEST:
        raise PmcError(f"a formula may have at most {_LONGEST:,} characters.")
    if bare.count("{") != bare.count("}") or lefts != rights:
        raise PmcError("the LaTeX has unmatched brackets.")
    try:
        markup = mathml(latex)
    except Exception as error:  # the converter's errors share no base
        raise PmcError(f"the LaTeX cannot be read ({type(error).__name__}).") from None
    if unknown := _UNKNOWN_FONT.search(latex) or re.search(r"\\[a-zA-Z]+", markup):
        raise PmcError(f"the LaTeX has no command {unknown[0]}.")
