"""The tree that a formula is parsed into."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from pmc_core.formula.tokens import Token

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# From the loosest binding to the tightest.
LEVELS = (("|",), ("&",), COMPARISONS, ("+", "-"), ("*", "/"))
_T = TypeVar("_T")


@dataclass(frozen=True)
class Node:
    """kind: number, name, call, index, negate, power, or chain, whose `parts` are joined by `signs`."""

    kind: str
    token: Token
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Line:
    """A definition has a `name`, and perhaps an `index`. A ~ statement has a `left`. A term has neither."""

    name: Token | None
    value: Node
    left: Node | None = None
    index: Token | None = None


def walk(node: Node) -> Iterator[Node]:
    yield node
    for part in node.parts:
        yield from walk(part)


def roots(lines: Iterable[Line]) -> list[Node]:
    """Return the expressions of the lines, in the order of the text."""
    return [top for line in lines for top in (line.left, line.value) if top]


def addends(term: Node) -> Iterator[Node]:
    """Yield the parts of a term that are simply added to the density."""
    if term.kind == "chain" and term.signs[0] in "+-":
        for sign, part in zip("+" + "".join(term.signs), term.parts, strict=True):
            yield from addends(part) if sign == "+" else [Node("negate", part.token, (part,))]
    else:
        yield term


def folded(signs: Sequence[str], parts: list[_T], combine: Callable[[str, list[_T]], _T]) -> _T:
    """Join the parts of a chain from the left. 0 < x < 1 means both comparisons."""
    if signs[0] in COMPARISONS:
        parts = [combine(sign, parts[k : k + 2]) for k, sign in enumerate(signs)]
        signs = ["&"] * (len(signs) - 1)
    value = parts[0]
    for sign, part in zip(signs, parts[1:], strict=True):
        value = combine(sign, [value, part])
    return value


def source_of(node: Node) -> str:
    """As it might have been typed."""
    text = node.token.text
    parts = [
        f"({source_of(p)})" if p.kind == "chain" and node.kind != "call" else source_of(p) for p in node.parts
    ]
    match node.kind:
        case "call":
            return f"{text}({', '.join(parts)})"
        case "index":
            return f"{text}[{parts[0]}]"
        case "negate":
            return f"-{parts[0]}"
        case "power":
            return "^".join(parts)
        case "chain":
            return parts[0] + "".join(
                f" {sign} {part}" for sign, part in zip(node.signs, parts[1:], strict=True)
            )
    return text
