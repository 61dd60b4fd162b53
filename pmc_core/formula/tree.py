"""The tree that a formula is parsed into."""

from collections.abc import Iterator
from dataclasses import dataclass

from pmc_core.formula.tokens import Token

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# From the loosest binding to the tightest.
LEVELS = (("|",), ("&",), COMPARISONS, ("+", "-"), ("*", "/"))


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
