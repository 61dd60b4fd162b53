"""The Markdown that lessons are written in: CommonMark with $maths$. Raw HTML stays text."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from pmc_core.errors import PmcError
from pmc_core.lessons.kit.maths import mathml

_KINDS = {"paragraph": "text", "math_block": "maths", "h1": "title", "h2": "heading"}


@dataclass(frozen=True)
class Block:
    """A block of Markdown: a title, heading, text, list item or maths. `text` has it on one line."""

    kind: str
    text: str
    path: Path
    line: int

    def error(self, message: str) -> PmcError:
        return PmcError(f"{self.path}, line {self.line}: {message}")

    def formulas(self) -> list[str]:
        if self.kind == "maths":
            return [self.text]
        tokens = _parser().parseInline(self.text)[0].children or []
        return [token.content for token in tokens if token.type == "math_inline"]


def new_parser() -> MarkdownIt:
    """Return a Markdown parser with $maths$. A $ before a space or beside a digit is a currency sign."""

    def maths(latex: str, options: dict[str, Any]) -> str:
        return mathml(latex, options["display_mode"])

    parser = MarkdownIt("commonmark", {"html": False})
    rules = {"allow_labels": False, "allow_space": False, "allow_digits": False, "allow_blank_lines": False}
    return parser.use(dollarmath_plugin, renderer=maths, double_inline=True, **rules)


_parser = cache(new_parser)


def html(text: str) -> str:
    markup: str = _parser().render(text)
    return markup


def inline_html(text: str) -> str:
    markup: str = _parser().renderInline(text)
    return markup


def blocks(path: Path) -> Iterator[Block]:
    for node in SyntaxTreeNode(_parser().parse(path.read_text(encoding="utf-8-sig"))).children:
        is_list = node.type == "bullet_list"
        for part in [part for item in node.children for part in item.children] if is_list else [node]:
            kind = _KINDS.get(part.tag if part.type == "heading" else part.type, "")
            source = part.children[0].content if part.children and kind else ""
            source = part.content if kind == "maths" else source
            line = part.map[0] + 1 if part.map else 1
            block = Block("item" if is_list else kind, " ".join(source.split()), path, line)
            if not kind:
                raise block.error("use only # and ## headings, paragraphs, plain bullets and $$ maths $$.")
            yield block
