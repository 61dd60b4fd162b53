"""The converter's MathML 3, rewritten as MathML Core with CSS, which every browser sets alike."""

import re
import unicodedata
from html import unescape
from itertools import pairwise
from xml.etree.ElementTree import Element

from pmc_core.lessons.kit.maths.fonts import apply_font
from pmc_core.lessons.kit.maths.tables import RULE, break_lines, lay_out_table

_STRIKES = {
    "updiagonalstrike": "to top left",
    "downdiagonalstrike": "to top right",
    "horizontalstrike": "to top",
}
_STRIKE = "#0000 calc(50% - 0.04em),currentColor 0 calc(50% + 0.04em),#0000 0"
# In eighteenths of an em.
_SPACES = {"thinmathspace": 3, "mediummathspace": 4, "thickmathspace": 5}
_LIMITS = {"msub": "munder", "msup": "mover", "msubsup": "munderover"}
# The ranges are the other large operators, such as a union.
_TAKES_LIMITS = re.compile(r"[∑∏\u2210\u22c0-\u22c3\u2a00-\u2a06]|lim|sup|inf|max|min|arg\s?m(ax|in)")
# The converter takes these for letters, which get no space around them.
_SIGNS = {"~": "∼", **{sign: sign for sign in ";:≤≥≠≈∼∝→∈×±−"}}
_OPENS_OPERAND = {*"([{,;=<>≤≥≠≈∼∝→"}
_BAR, _NOT = "\N{HORIZONTAL BAR}", "\N{BIG SOLIDUS}"


def _decode(node: Element) -> None:
    """Undo the converter's entities, and the escapes that it leaves in text and in sized brackets."""
    from latex2mathml.symbols_parser import convert_symbol

    if node.text and node.get("minsize") and (code := convert_symbol(node.text)):
        node.text = chr(int(code, 16))
    elif node.text:
        node.text = re.sub(r"\\([_%&#${}\s])", r"\1", unescape(node.text))


def _enclose(node: Element) -> None:
    notations = node.attrib.pop("notation", "").split()
    lines = [f"linear-gradient({_STRIKES[name]},{_STRIKE})" for name in notations if name in _STRIKES]
    node.tag = "mrow"
    node.set("style", f"background:{','.join(lines)}" if lines else f"border:{RULE};padding:0.25em")


def _space(node: Element) -> None:
    """Give a space's width in units that CSS has. A negative one must be a margin."""
    width = node.get("width", "").replace("negative", "-")
    sign, size = "-" * width.startswith("-"), width.removeprefix("-")
    size = f"{_SPACES[size]}mu" if size in _SPACES else size
    if not (length := re.fullmatch(r"(\d*\.?\d+)\s*([a-z]{2})", size)):
        return
    size = f"{float(length[1]) / 18:.3f}em" if length[2] == "mu" else length[1] + length[2]
    node.attrib |= {"width": "0", "style": f"margin-left:-{size}"} if sign else {"width": size}


def _negate(group: Element) -> None:
    """Join \\not to the sign after it. Few fonts have the converter's slash, and WebKit then shows none."""
    for slash, sign in [*pairwise(group)]:
        if slash.tag == "mpadded" and "".join(slash.itertext()) == _NOT and sign.text:
            sign.text = unicodedata.normalize("NFC", sign.text + "\N{COMBINING LONG SOLIDUS OVERLAY}")
            group.remove(slash)


def _tighten_signs(group: Element) -> None:
    """Take the space from around a sign that has no left operand, as in exp(-x). TeX does the same."""
    for before, sign in pairwise(group):
        if sign.tag == before.tag == "mo" and sign.text in {"−", "+", "±"} and before.text in _OPENS_OPERAND:
            sign.attrib |= {"lspace": "0", "rspace": "0"}


def _size_operator(node: Element) -> None:
    """Stretch a bracket only where TeX would, and give no room to the blank one of \\right."""
    if node.get("minsize"):
        node.set("stretchy", "true")
    elif node.text in {"|", "‖"}:
        node.attrib.setdefault("stretchy", "false")
    elif not node.text:
        node.attrib |= {"lspace": "0", "rspace": "0"}


def _flatten_operator(node: Element) -> None:
    """Mend \\mathop and its like, in which the converter nests elements where only text may stand."""
    if all(part.tag in {"mrow", "mi", "mo", "mn", "mtext", "mspace"} for part in node.iter()):
        spaces = dict.fromkeys(node.iter("mspace"), "\u2009")
        node.text, node[:] = "".join(spaces.get(part, part.text or "") for part in node.iter()), []
    else:
        node.tag = "mrow"


def _is_function(node: Element) -> bool:
    base = node[0] if node.tag in _LIMITS and len(node) else node
    return base.tag == "mi" and re.fullmatch("[a-z]{2,}", base.text or "") is not None


def _space_functions(group: Element) -> None:
    """Put a thin space between a name such as log and a letter on either side of it."""
    for place, pair in reversed([*enumerate(pairwise(group), 1)]):
        opens_bracket = pair[1].tag == "mrow" and len(pair[1]) and pair[1][0].get("fence")
        if (
            any(map(_is_function, pair))
            and not opens_bracket
            and not {"mo", "mspace"} & {p.tag for p in pair}
        ):
            group.insert(place, Element("mspace", width="0.167em"))


def _group_binomials(node: Element) -> None:
    """Make one part of a \\binom and its brackets, which the converter leaves as three."""
    for place in reversed(range(1, len(node) - 1)):
        if node[place].tag == "mfrac" and node[place - 1].get("minsize") and node[place + 1].get("minsize"):
            group = Element("mrow")
            group.extend(node[place - 1 : place + 2])
            node[place - 1 : place + 2] = [group]
            return _group_binomials(node)


def _rewrite(node: Element) -> None:
    if node.tag in {*_LIMITS, "mfrac", "mover", "munder"}:
        _group_binomials(node)
    if node.tag in {"mrow", "mstyle"}:
        break_lines(node)
    if node.tag == "mtable":
        lay_out_table(node)
    for child in node:
        _rewrite(child)
    node.attrib.pop("class", None)
    _decode(node)
    apply_font(node)
    match node.tag:
        case "mi" if node.text in _SIGNS:
            node.tag, node.text = "mo", _SIGNS[node.text]
        case "menclose":
            _enclose(node)
        case "mspace":
            _space(node)
        case "mrow" | "mtd" | "mstyle":
            _negate(node)
            _tighten_signs(node)
            _space_functions(node)
        case "mo" if len(node):
            _flatten_operator(node)
        case "mo":
            _size_operator(node)
        case "mpadded" if node.get("width", "").startswith("+"):  # the label of an \xrightarrow
            node.tag, node.attrib = "mrow", {"style": "padding:0 0.4em"}
        case "mover" | "munder" if len(node) == 2 and node[1].text == _BAR:
            side = "top" if node.tag == "mover" else "bottom"
            node.tag, node[:] = "mrow", node[:1]
            node.set("style", f"border-{side}:{RULE};padding-{side}:0.1em")
        case tag if tag in _LIMITS and len(node) and _TAKES_LIMITS.fullmatch(node[0].text or ""):
            if node[0].tag == "mo":
                node.tag = _LIMITS[tag]
                node[0].set("movablelimits", "true")


def to_core(tree: Element) -> Element:
    """Rewrite the tree in place, and return it."""
    for node in tree.iter():
        # With these an author could make a link, or restyle the page.
        for name in ("href", "style", "id"):
            node.attrib.pop(name, None)
    _rewrite(tree)
    return tree
