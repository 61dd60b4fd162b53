"""Rows and columns in MathML Core, where only CSS aligns, spaces and rules them."""

import re
from xml.etree.ElementTree import Element, SubElement

RULE = "0.06em solid"
# Plain text-align does not move MathML in Chromium, and Firefox follows the columnalign that stays.
_ALIGNMENTS = {side: f"text-align:{side};text-align:-webkit-{side}" for side in ("left", "right")}
# For each kind of table, the em above and below a row, and on each side of a gap between columns.
_PADDINGS = {"aligned": (0.25, 1.0), "gathered": (0.25, 0.5), "array": (0.15, 0.5), "small": (0.05, 0.15)}


def _is_blank(node: Element) -> bool:
    return all(part.tag in {"mtr", "mtd", "mrow"} and not part.text for part in node.iter())


def break_lines(group: Element) -> None:
    """Turn a group with line breaks in it into centred rows."""
    if not any(child.get("linebreak") for child in group):
        return
    table = Element("mtable", {"class": "gathered c"})
    cell = SubElement(SubElement(table, "mtr"), "mtd")
    for child in group:
        if child.get("linebreak"):
            cell = SubElement(SubElement(table, "mtr"), "mtd")
        else:
            cell.append(child)
    group[:] = [table]


def _mend_cell(cell: Element, follows_its_pair: bool) -> None:
    # The converter ends a \displaystyle at once in a cell, where it should reach the cell's end.
    for place in reversed([k for k, child in enumerate(cell) if child.tag == "mstyle" and not len(child)]):
        cell[place].extend(cell[place + 1 :])
        del cell[place + 1 :]
    if follows_its_pair:  # a sign at the start is then spaced as a binary one
        cell.insert(0, Element("mi"))


def _confine_alignment(cell: Element) -> None:
    """Keep a cell's alignment from its symbols, each of which WebKit would push to the right of its space."""
    contents = Element("mrow", style="text-align:left")
    contents.extend(cell)
    cell[:] = [contents]


def lay_out_table(table: Element) -> None:
    """Style the cells by the table's class, which `source` wrote as its kind and its columns."""
    kind, _, columns = table.get("class", "").partition(" ")
    kind = kind if kind in _PADDINGS else "small" if not table.attrib else "array"
    if kind in {"aligned", "gathered"}:
        table.set("displaystyle", "true")
    elif kind == "small" and columns:
        table.set("scriptlevel", "1")
    for name in ("columnlines", "columnspacing", "rowlines", "rowspacing"):
        table.attrib.pop(name, None)
    bars, (height, gap) = re.split("[lcr]", columns), _PADDINGS[kind]
    ruled = [any(part.get("class") == "rule" for cell in row for part in cell) for row in table] + [False]
    if len(table) > 1 and _is_blank(table[-1]):
        del table[-1]
    width = max(map(len, table), default=0)
    for i, row in enumerate(table):
        for j, cell in enumerate(row):
            is_second = kind == "aligned" and j % 2 == 1
            _mend_cell(cell, is_second)
            if cell.get("columnalign") == "right":
                _confine_alignment(cell)
            rules = {
                "top": ruled[i],
                "bottom": ruled[i + 1] and i + 1 == len(table),
                "left": j == 0 and bars[0],
                "right": j + 1 < len(bars) and bars[j + 1],
            }
            is_first = kind == "aligned" and not is_second
            left = 0 if is_second or (j == 0 and not rules["left"]) else gap
            right = 0 if is_first or (j + 1 == width and not rules["right"]) else gap
            styles = [
                f"padding:{height}em {right}em {height}em {left}em",
                _ALIGNMENTS.get(cell.get("columnalign", ""), ""),
                *(f"border-{side}:{RULE}" for side, is_ruled in rules.items() if is_ruled),
            ]
            cell.set("style", ";".join(filter(None, styles)))
