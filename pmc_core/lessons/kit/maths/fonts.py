"""Fonts in MathML Core, where a bold or a double-struck letter is a Unicode character of its own."""

import re
import unicodedata
from contextlib import suppress
from functools import cache
from xml.etree.ElementTree import Element

_TEXT_STYLES = {
    "bold": "font-weight:bold",
    "italic": "font-style:italic",
    "bold-italic": "font-weight:bold;font-style:italic",
    "sans-serif": "font-family:sans-serif",
    "monospace": "font-family:monospace",
}


@cache
def _styled(character: str, variant: str) -> str:
    """Return the character in this variant, or as it is if Unicode has no such form."""
    if (character, variant) == ("h", "italic"):
        return "\N{PLANCK CONSTANT}"
    letter = re.sub(r"LATIN |GREEK |LETTER |LUNATE ", "", unicodedata.name(character, ""))
    style = variant.upper().replace("-ITALIC", " ITALIC")
    # A few letters, such as ℝ, were in Unicode before the rest of their alphabets.
    for name in (f"MATHEMATICAL {style}", style.replace("FRAKTUR", "BLACK-LETTER")):
        with suppress(KeyError):
            return unicodedata.lookup(f"{name} {letter}")
    return character


def apply_font(node: Element) -> None:
    """Replace a symbol's mathvariant by the characters or the style that it stands for."""
    text, variant = node.text or "", node.get("mathvariant")
    if node.tag == "mi" and re.fullmatch("[Α-Ω]", text) and variant in {None, "bold-italic"}:
        # TeX sets Greek capitals upright.
        variant = node.attrib["mathvariant"] = "bold" if variant else "normal"
    if variant in {None, "normal"}:
        return
    del node.attrib["mathvariant"]
    if node.tag != "mtext":
        node.text = "".join(_styled(character, variant) for character in text)
    if node.text == text and variant in _TEXT_STYLES:
        node.set("style", _TEXT_STYLES[variant])
