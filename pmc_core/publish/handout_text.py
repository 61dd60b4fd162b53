"""Parse a handout's Markdown. Anything that the parser would drop or garble is an error, with its line."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_block.table import escapedSplit
from markdown_it.token import Token
from mdit_py_plugins.anchors.index import slugify

from pmc_core.errors import PmcError
from pmc_core.lessons.kit.markdown import new_parser
from pmc_core.lessons.kit.maths import check_latex, plain_maths
from pmc_core.lessons.kit.maths.source import ENVIRONMENT_START
from pmc_core.text import quoted

MAX_DEPTH = 20
# The parser counts a list and its item as two levels, and silently stops where they run out.
_MAX_LEVELS = 2 * MAX_DEPTH + 1
# A table's short rows are filled out, so a small file can make millions of cells.
_MAX_TOKENS = 600_000
_CONTAINERS = {"list_item_open", "blockquote_open"}


@contextmanager
def at_line(path: Path, line: int) -> Iterator[None]:
    """Prefix any PmcError with the file's name and the line."""
    try:
        yield
    except PmcError as error:
        raise PmcError(f"{path.name}, line {line}: {error}") from None


def line_of(token: Token) -> int:
    return token.map[0] + 1 if token.map else 1


def leaf_tokens(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """Yield each block token, or its inline children if it has any, with the line number."""
    for token in tokens:
        line = line_of(token)
        for leaf in token.children or [token]:
            line += leaf.type in {"softbreak", "hardbreak"}
            yield line, leaf


def _limit_tokens(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Act as a block rule that matches nothing, so that the parser calls it before each block."""
    if len(state.tokens) > _MAX_TOKENS:
        raise PmcError(f"The handout has more than {_MAX_TOKENS // 3:,} cells and paragraphs. Split it.")
    return False


def handout_parser() -> MarkdownIt:
    parser = new_parser().enable(["table", "strikethrough"])
    parser.options["maxNesting"] = _MAX_LEVELS
    parser.block.ruler.before("table", "limit", _limit_tokens)
    return parser


def _check_row(row: str, width: int) -> None:
    cells = escapedSplit(row.lstrip("> \t").removeprefix("|"))
    if any(cell.strip() for cell in cells[width:]):
        raise PmcError(
            r"this row has more cells than its table has columns. Write \| for a bar in a cell, or \mid in "
            "its maths."
        )


def _check_blocks(tokens: list[Token], lines: list[str], path: Path) -> None:
    width = 0
    for token in tokens:
        with at_line(path, line_of(token)):
            if token.type in _CONTAINERS and token.level + 1 >= _MAX_LEVELS:
                raise PmcError(f"lists and quotations may be nested at most {MAX_DEPTH} deep.")
            width = 0 if token.type == "table_open" else width + (token.type == "th_open")
            if token.type == "tr_open" and width:
                _check_row(lines[line_of(token) - 1], width)


def _mark_maths(tokens: list[Token]) -> None:
    """Take a ```math block, and a paragraph that is one LaTeX environment, as if they stood between $$."""
    for before, token in pairwise([Token("", "", 0), *tokens]):
        is_environment = (
            before.type == "paragraph_open"
            and ENVIRONMENT_START.match(token.content)
            and re.search(r"\\end\s*\{\w+\*?\}$", token.content)
        )
        if is_environment:
            token.children = [Token("math_inline_double", "math", 0, content=token.content)]
        elif token.type == "fence" and token.info.strip() == "math":
            token.type = "math_block"


def parse_checked(parser: MarkdownIt, text: str, path: Path) -> list[Token]:
    """Return the tokens, once their structure and their maths have been checked."""
    found: dict[str, Any] = {}
    tokens = parser.parse(text, found)
    for label, reference in found.get("references", {}).items():
        if label.startswith("^"):
            with at_line(path, reference["map"][0] + 1):
                raise PmcError("this footnote would be read as a link's address. Put its words in the text.")
    _check_blocks(tokens, re.split(r"\r\n?|\n", text), path)
    _mark_maths(tokens)
    for line, leaf in leaf_tokens(tokens):
        with at_line(path, line):
            if leaf.type.startswith("math_"):
                check_latex(leaf.content)
            elif leaf.type == "text" and (start := ENVIRONMENT_START.search(leaf.content)):
                raise PmcError(
                    f"{start[0]} is not read as maths here. Put a blank line and then $$ before it, and $$ "
                    "after its end, with no blank line between them."
                )
    return tokens


def _name_headings(tokens: list[Token]) -> set[str]:
    """Give each heading the id that GitHub would, and return the ids. anchors_plugin would skip its maths."""
    names, repeats = set[str](), Counter[str]()
    for heading, words in pairwise(tokens):
        if heading.type == "heading_open":
            name = slug = slugify("".join(leaf.content for leaf in words.children or [])) or "section"
            while name in names:
                repeats[slug] += 1
                name = f"{slug}-{repeats[slug]}"
            names.add(name)
            heading.attrs["id"] = name
    return names


def resolve_links(tokens: list[Token], path: Path) -> Iterator[str]:
    """Point each #link at its heading, however it spells that, and yield a note for any that has none."""
    names, linked = _name_headings(tokens), set()
    for line, leaf in leaf_tokens(tokens):
        if leaf.type == "link_open" and (address := unquote(str(leaf.attrs["href"]))).startswith("#"):
            if (name := slugify(address[1:])) in names:
                leaf.attrs["href"] = f"#{name}"
                linked.add(name)
            elif name not in {"", "top"}:
                yield f"{path.name}, line {line}: the link {quoted(address)} names no heading."
    # A title is at the top, where the page opens anyway.
    if tokens and tokens[0].attrs.get("id") not in linked:
        tokens[0].attrs.pop("id", None)


def _plain(leaf: Token) -> str:
    if leaf.type.startswith("math_"):
        return plain_maths(leaf.content)
    if leaf.type.endswith("break"):
        return " "
    return "".join(map(_plain, leaf.children)) if leaf.children else leaf.content


def title_of(tokens: list[Token]) -> str:
    """Return the first heading as plain text, or "" if there is none."""
    return next((_plain(after) for token, after in pairwise(tokens) if token.type == "heading_open"), "")
