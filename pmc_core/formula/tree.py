"""The syntax tree of a formula."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from pmc_core.formula.tokens import Token

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# From the loosest binding to the tightest.
PRECEDENCE = (("|",), ("&",), COMPARISONS, ("+", "-"), ("*", "/"))
_T = TypeVar("_T")


@dataclass(frozen=True)
class Node:
    """A node, whose `kind` is number, name, call, index, negate, power or chain.

    A chain is `parts` joined by `operators` of one precedence, as in a + b - c.
    """

    kind: str
    token: Token
    parts: tuple["Node", ...] = ()
    operators: tuple[str, ...] = ()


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


def all_nodes(lines: Iterable[Line]) -> list[Node]:
    """Return every node of the lines, with each parent before its parts."""
    return [node for top in roots(lines) for node in walk(top)]


def roots(lines: Iterable[Line]) -> list[Node]:
    """Return the expressions of the lines, in the order of the text."""
    return [top for line in lines for top in (line.left, line.value) if top]


def addends(term: Node) -> Iterator[Node]:
    """Yield the parts of a term that are simply added to the density."""
    if term.kind == "chain" and term.operators[0] in "+-":
        for operator, part in zip("+" + "".join(term.operators), term.parts, strict=True):
            yield from addends(part) if operator == "+" else [Node("negate", part.token, (part,))]
    else:
        yield term


def fold(operators: Sequence[str], parts: list[_T], combine: Callable[[str, list[_T]], _T]) -> _T:
    """Combine the parts of a chain from the left. 0 < x < 1 means both comparisons."""
    if operators[0] in COMPARISONS:
        parts = [combine(operator, parts[k : k + 2]) for k, operator in enumerate(operators)]
        operators = ["&"] * (len(operators) - 1)
    value = parts[0]
    for operator, part in zip(operators, parts[1:], strict=True):
        value = combine(operator, [value, part])
    return value


def source_of(node: Node) -> str:
    """Return the node as formula text."""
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
                f" {operator} {part}" for operator, part in zip(node.operators, parts[1:], strict=True)
            )
    return text
